namespace NativeSdp;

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
