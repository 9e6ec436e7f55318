namespace NativeSdp;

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
    public static ComplementarityResult Solve(int order, IComplementarityMap map,
        ComplementarityOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var solver = new ComplementaritySolver(order, map, options);
        double[,] matrix = new double[order, order];
        return new(matrix, solver.Solve(matrix.Flatten(), cancellationToken));
    }
}
