namespace NativeSdp;

/// <summary>
/// A repaired matrix with the report of the solve that made it, whose objective is the distance moved.
/// </summary>
/// <param name="Matrix">Symmetric and positive semidefinite, with exactly the required diagonal.</param>
/// <param name="Report">How near it is.</param>
public sealed record CorrelationResult(double[,] Matrix, SolveReport Report);

/// <summary>
/// Repairs one correlation or covariance matrix. For many, see <see cref="NearestCorrelationSolver"/>.
/// </summary>
public static class NearestCorrelation
{
    /// <summary>Sets up, solves from cold, and returns a result that owns its data.</summary>
    public static CorrelationResult Solve(
        double[,] matrix, CorrelationOptions? options = null, CancellationToken cancellationToken = default)
    {
        int order = Squares.OrderOf(matrix, nameof(matrix));
        using var solver = new NearestCorrelationSolver(order, options);
        double[,] result = new double[order, order];
        return new(result, solver.Solve(matrix.Flatten(), result.Flatten(), cancellationToken));
    }
}
