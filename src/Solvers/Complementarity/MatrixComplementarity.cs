namespace NativeSdp;

/// <summary>A smooth map F between symmetric matrices of one order, each given as n × n numbers.</summary>
public interface IMatrixMap
{
    /// <summary>
    /// Writes F(x), also for an x that is not semidefinite. A number that is not finite marks x as outside the domain.
    /// </summary>
    void Evaluate(ReadOnlySpan<double> x, Span<double> value);

    /// <summary>Writes the derivative of F at x along a direction.</summary>
    void JacobianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> product);
}

/// <summary>The smooth equations that stand for complementarity of X and Y.</summary>
public enum Smoothing
{
    /// <summary>X + Y = √((X - Y)² + ε² I).</summary>
    Minimum = 0,

    /// <summary>X + Y = √(X² + Y² + ε² I).</summary>
    FischerBurmeister = 1,
}

/// <summary>The settings for a matrix complementarity problem.</summary>
public sealed record ComplementarityOptions : SolverOptions
{
    /// <summary>The smoothing function.</summary>
    public Smoothing Smoothing { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Guard.Range(Enum.IsDefined(Smoothing), Smoothing, nameof(Smoothing), "a smoothing function");
    }
}

/// <summary>A solution with the report of the solve that made it.</summary>
/// <param name="Matrix">X.</param>
/// <param name="Report">How good it is.</param>
public sealed record ComplementarityResult(double[,] Matrix, SolveReport Report);

/// <summary>
/// Finds X with X and F(X) semidefinite and ⟨X, F(X)⟩ = 0. For many solves, see <see cref="ComplementaritySolver"/>.
/// </summary>
public static class MatrixComplementarity
{
    /// <summary>Sets up, solves from zero, and returns a result that owns its data.</summary>
    public static ComplementarityResult Solve(int order, IMatrixMap map, ComplementarityOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        using var solver = new ComplementaritySolver(order, map, options);
        double[,] matrix = new double[order, order];
        return new(matrix, solver.Solve(matrix.Flatten(), cancellationToken));
    }
}
