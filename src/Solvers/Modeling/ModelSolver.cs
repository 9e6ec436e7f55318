namespace NativeSdp.Modeling;

/// <summary>
/// Solves one <see cref="Model"/> any number of times, with parameter values of its own. The constructor takes the
/// memory, and a solve allocates only where a <see cref="LinearSdpSolver"/> would.
/// One solver serves one call at a time.
/// </summary>
public sealed class ModelSolver : IDisposable
{
    private readonly LinearSdpSolver _solver;
    private readonly SolveControl _control = new(nameof(ModelSolver), new(), 1);
    private readonly double[] _parameters, _rightSides;
    private readonly Entry[] _objective;
    private double _offset;

    /// <summary>Sets up for the model as it is now.</summary>
    /// <exception cref="InsufficientMemoryException">The problem does not fit in this process's memory.</exception>
    public ModelSolver(Model model, LinearSdpOptions? options = null)
        : this(Formulation.Of(model ?? throw new ArgumentNullException(nameof(model)), options?.Method ?? 0), options)
    {
    }

    internal ModelSolver(Formulation formulation, LinearSdpOptions? options)
    {
        (Formulation, _parameters) = (formulation, [.. formulation.Form.Parameters]);
        (_rightSides, _objective) =
            (new double[formulation.Problem.ConstraintCount], new Entry[formulation.ObjectiveLength]);
        _solver = new(
            formulation.Problem,
            options?.Progress is { } observer ? options with { Progress = new Translator(this, observer) } : options);
    }

    internal Formulation Formulation { get; }

    internal Workers Workers => _solver.Workers;

    /// <summary>Gives a parameter new numbers, row after row, for this solver's next solves.</summary>
    public void Set(Parameter parameter, params ReadOnlySpan<double> values)
    {
        using SolveControl.Claim claim = _control.Begin();
        Formulation.Form.Model.CheckOwns(parameter, nameof(parameter));
        parameter.Check(values, nameof(values));
        if (parameter.First >= _parameters.Length)
        {
            throw new ArgumentException("The parameter is newer than this solver.", nameof(parameter));
        }

        values.CopyTo(_parameters.AsSpan(parameter.First));
    }

    /// <inheritdoc cref="Set(Parameter, ReadOnlySpan{double})"/>
    public void Set(Parameter parameter, double[,] values)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        ArgumentNullException.ThrowIfNull(values);
        Guard.Length(values.GetLength(1), parameter.Columns, "A row of values");
        Set(parameter, values.Flatten());
    }

    /// <summary>Solves from cold: the result does not depend on earlier solves.</summary>
    public SolveReport Solve(ModelSolution destination, CancellationToken cancellationToken = default) =>
        Run(null, destination, cancellationToken);

    /// <summary>Solves from an earlier solution of this solver, which may be the destination.</summary>
    public SolveReport Solve(
        ModelSolution start, ModelSolution destination, CancellationToken cancellationToken = default) =>
        Run(Check(start, nameof(start)), destination, cancellationToken);

    /// <summary>Stops the solver's threads.</summary>
    public void Dispose()
    {
        _control.Dispose();
        _solver.Dispose();
    }

    private ModelSolution Check(ModelSolution solution, string name)
    {
        ArgumentNullException.ThrowIfNull(solution, name);
        return solution.Formulation == Formulation
            ? solution
            : throw new ArgumentException($"{name} was made for another solver.", name);
    }

    private SolveReport Run(ModelSolution? start, ModelSolution destination, CancellationToken cancellationToken)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        Check(destination, nameof(destination));
        Formulation.CheckConvex(_parameters);
        Formulation.FillRightSides(_parameters, _rightSides);
        Formulation.FillObjective(_parameters, _objective);
        _solver.SetRightSides(_rightSides);
        _solver.SetObjective(_objective);
        _offset = Formulation.Offset(_parameters);
        SolveReport report = start is { HasPoint: true }
            ? _solver.Solve(start.Linear, destination.Linear, cancellationToken)
            : _solver.Solve(destination.Linear, cancellationToken);
        destination.Take(Formulation.IsDual ? Dualize(report) : report, _parameters);
        return destination.Report;
    }

    private static SolveReport Dualize(SolveReport report) => report with
    {
        Status = report.Status switch
        {
            SolveStatus.PrimalInfeasible => SolveStatus.DualInfeasible,
            SolveStatus.DualInfeasible => SolveStatus.PrimalInfeasible,
            _ => report.Status,
        },
        PrimalResidual = report.DualResidual,
        DualResidual = report.PrimalResidual,
    };

    /// <summary>Passes progress on in the model's own terms.</summary>
    private sealed class Translator(ModelSolver solver, IProgress<SolveProgress> observer) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => observer.Report(value with
        {
            Objective = solver.Formulation.Form.Sign * (value.Objective + solver._offset),
            PrimalResidual = solver.Formulation.IsDual ? value.DualResidual : value.PrimalResidual,
            DualResidual = solver.Formulation.IsDual ? value.PrimalResidual : value.DualResidual,
        });
    }
}
