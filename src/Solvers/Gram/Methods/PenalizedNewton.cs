namespace NativeSdp;

/// <summary>
/// Solves the convex problem (6) on its factor, after Burer and Monteiro: Newton's method at one rank, and more columns
/// while the gradient S + μI has a negative eigenvalue.
/// </summary>
internal sealed class PenalizedNewton(GramPoint point, FactorNewton newton, RankChanges ranks, SolveControl control)
    : IPenalizedMethod
{
    private const int StepsBetweenChecks = 12, MostMargin = 100;

    /// <summary>The largest eigenvalue of -(S + μI) at the last check.</summary>
    public double Descent { get; private set; }

    /// <summary>Steps at the present rank, with no check of the spectrum.</summary>
    public SolveStatus Improve(double penalty, double tolerance)
    {
        Descend(penalty, tolerance * Math.Abs(penalty));
        ranks.Prune(penalty);
        return control.Limit ?? SolveStatus.Optimal;
    }

    public SolveStatus Minimize(double penalty, double tolerance)
    {
        double goal = tolerance * Math.Abs(penalty), margin = 2;
        double descent = point.Rank > 0 && tolerance < 0.01 ? 0 : Math.Abs(penalty);
        var watch = new StallWatch(patience: 30);
        for ((int round, int raisedFrom) = (0, -1); ; round++)
        {
            double gradient = Descend(penalty, Math.Max(goal, descent / 5) / margin);
            if (control.Limit is { } limit)
            {
                return limit;
            }

            ranks.Prune(penalty);
            Descent = descent = ranks.LargestDescent(penalty, Math.Max(goal, gradient) / 4);
            double error = Math.Max(gradient, descent);
            if (!(error > goal))
            {
                return error <= goal ? SolveStatus.Optimal : SolveStatus.NumericalFailure;
            }

            // Columns that did not last were raised on the error of the others, so those must get more exact first.
            (round, margin) = raisedFrom < 0 ? (round, margin)
                : point.Rank > raisedFrom ? (round - 1, margin)
                : (round, Math.Min(8 * margin, MostMargin));
            raisedFrom = descent > Math.Max(goal, margin * gradient) ? point.Rank : -1;
            bool isRaised = raisedFrom >= 0 && ranks.TryAppendFound();
            if ((raisedFrom >= 0 && !isRaised && margin == MostMargin && gradient <= goal)
                || watch.HasStalled(round, error))
            {
                return SolveStatus.Stalled;
            }

            // Where the rank can go no higher, the best point of this rank is what is left.
            descent = raisedFrom >= 0 && !isRaised ? 0 : descent;
            _ = isRaised && ranks.TryRaise(penalty, point.Rank / 2, descent / 4);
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
