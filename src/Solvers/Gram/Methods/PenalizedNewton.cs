namespace NativeSdp;

/// <summary>
/// Solves the convex problem (6) on its factor, after Burer and Monteiro: Newton's method at one rank, and more columns
/// while the gradient S + μI has a negative eigenvalue.
/// </summary>
internal sealed class PenalizedNewton(GramPoint point, FactorNewton newton, RankChanges ranks, SolveControl control)
    : IPenalizedMethod
{
    private const int StepsBetweenChecks = 12;

    public SolveStatus Minimize(double penalty, double tolerance)
    {
        double goal = tolerance * Math.Abs(penalty), descent = Math.Abs(penalty);
        var watch = new StallWatch(patience: 30);
        for (int round = 0; ; round++)
        {
            double gradient = Descend(penalty, Math.Max(goal / 2, descent / 10));
            if (control.Limit is { } limit)
            {
                return limit;
            }

            ranks.Prune(penalty);
            descent = ranks.LargestDescent(penalty, Math.Max(goal, gradient) / 4);
            double error = Math.Max(gradient, descent);
            if (!(error > goal))
            {
                return error <= goal ? SolveStatus.Optimal : SolveStatus.NumericalFailure;
            }

            bool lacksRank = descent > Math.Max(goal, 2 * gradient);
            if ((lacksRank && !ranks.TryAppendFound()) || watch.HasStalled(round - point.Rank, error))
            {
                return SolveStatus.Stalled;
            }

            _ = lacksRank && descent > 0.2 * Math.Abs(penalty) && ranks.TryRaise(penalty, point.Rank / 2);
        }
    }

    private double Descend(double penalty, double goal)
    {
        newton.Begin(penalty);
        for (int step = 0; step < StepsBetweenChecks && point.Rank > 0 && control.Limit is null; step++)
        {
            bool stepped = newton.TryStep(goal);
            control.Publish(point.Progress);
            if (!stepped)
            {
                break;
            }
        }

        return point.Rank > 0 ? newton.Gradient : 0;
    }
}
