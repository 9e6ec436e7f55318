namespace NativeSdp.Cli;

/// <summary>Keeps an evenly thinned record of a solve's progress, and passes it on to the display.</summary>
internal sealed class ConvergenceLog : IProgress<SolveProgress>
{
    private const int MostSteps = 1000;
    private readonly List<SolveProgress> _steps = new(MostSteps);
    private long _seen, _stride = 1;
    private int _last, _earlier;

    public IProgress<SolveProgress>? Display { get; set; }

    public double Tolerance { get; set; } = new SolverOptions().Tolerance;

    public void Report(SolveProgress value)
    {
        Display?.Report(value);

        // A command may solve several times, each counted from 0.
        (_earlier, _last) = (_earlier + (value.Iteration < _last ? _last : 0), value.Iteration);
        if (_seen++ % _stride != 0)
        {
            return;
        }

        _steps.Add(value with { Iteration = _earlier + value.Iteration });
        if (_steps.Count == MostSteps)
        {
            int index = 0;
            _steps.RemoveAll(_ => index++ % 2 == 1);
            _stride *= 2;
        }
    }

    /// <summary>The estimates on the way, ending at the figures that were measured on the result.</summary>
    public Figure Draw(SolveReport report)
    {
        // An error of zero, or near it, would stretch the axis. It is shown only where a curve ends in it.
        double floor = Math.Min(1e-15, Tolerance);
        int end = Math.Max(report.Iterations, _earlier + _last);
        Dot[] Curve(Func<SolveProgress, double> estimate, double result)
        {
            Dot[] way = [.. _steps.Where(step => step.Iteration < end && estimate(step) > floor)
                .Select(step => new Dot(step.Iteration, estimate(step)))];
            return way is [] && result == 0 ? [] : [.. way, new(end, Math.Max(result, floor))];
        }

        Chart chart =
            new Chart("iteration", Spacing.Whole, "relative error", Spacing.Logarithmic)
            {
                Level = ("tolerance", Tolerance),
            }
            .Line("primal residual", Curve(step => step.PrimalResidual, report.PrimalResidual))
            .Line("dual residual", Curve(step => step.DualResidual, report.DualResidual))
            .Line("gap", Curve(step => step.Gap, report.Gap));
        return chart.IsEmpty
            ? new("Convergence", "The verdict came with no residual to plot.")
            : new("Convergence", "Estimates along the way. The last points are measured on the result.", chart.Draw());
    }
}
