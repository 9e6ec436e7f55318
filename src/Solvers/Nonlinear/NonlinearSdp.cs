namespace NativeSdp;

/// <summary>The settings for a <see cref="NonlinearProblem"/>.</summary>
public sealed record NonlinearSdpOptions : SolverOptions
{
    /// <summary>The first penalty c.</summary>
    public double Penalty { get; init; } = 10;

    /// <summary>κ, by which c grows when the violation falls slowly. 1 holds it.</summary>
    public double PenaltyGrowth { get; init; } = 5;

    internal override void Validate()
    {
        base.Validate();
        Guard.Range(Penalty is > 0 and < 1e15, Penalty, nameof(Penalty), "positive and below 1e15");
        Guard.Range(PenaltyGrowth is >= 1 and <= 1e3, PenaltyGrowth, nameof(PenaltyGrowth), "from 1 to 1000");
    }
}

/// <summary>A point with its multipliers. At a solution, f + ⟨ζ, h⟩ - ⟨ξ, g⟩ is stationary.</summary>
public sealed class NonlinearSolution
{
    private readonly double[] _x, _equalityMultipliers, _coneMultipliers;

    /// <summary>Zeros in the shape of the problem, to be solved into or to be filled as a start.</summary>
    public NonlinearSolution(NonlinearProblem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (_x, _equalityMultipliers) = (new double[problem.Variables], new double[problem.Equalities]);
        _coneMultipliers = new double[SquareBlocks.Length(problem.Blocks)];
    }

    /// <summary>The variables.</summary>
    public Span<double> X => _x;

    /// <summary>ζ.</summary>
    public Span<double> EqualityMultipliers => _equalityMultipliers;

    /// <summary>ξ, which lies in the cones, laid out as g is.</summary>
    public Span<double> ConeMultipliers => _coneMultipliers;
}

/// <summary>A solution with the report of the solve that made it.</summary>
/// <param name="Solution">The point.</param>
/// <param name="Report">How good it is.</param>
public sealed record NonlinearResult(NonlinearSolution Solution, SolveReport Report);

/// <summary>
/// Solves a <see cref="NonlinearProblem"/> once. For many solves, see <see cref="NonlinearSdpSolver"/>.
/// </summary>
public static class NonlinearSdp
{
    /// <summary>Looks for a local solution from a start, and returns a result that owns its data.</summary>
    public static NonlinearResult Solve(NonlinearProblem problem, ReadOnlySpan<double> start,
        NonlinearSdpOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var solver = new NonlinearSdpSolver(problem, options);
        var solution = new NonlinearSolution(problem);
        return new(solution, solver.Solve(start, solution, cancellationToken));
    }
}
