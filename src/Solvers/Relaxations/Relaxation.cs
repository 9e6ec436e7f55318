namespace NativeSdp;

/// <summary>
/// A value for each variable of a discrete problem, and its objective; NaN if it breaks a constraint.
/// </summary>
internal sealed record Assignment(int[] Values, double Objective);

/// <summary>A discrete problem with its semidefinite relaxation, which has one matrix block.</summary>
internal abstract class Relaxation
{
    protected Relaxation(int order, ObjectiveSense sense) => Problem = new(Cone.Psd(order)) { Sense = sense };

    public LinearProblem Problem { get; }

    protected int Order => Problem.Blocks[0].Size;

    /// <summary>No feasible X has a larger trace.</summary>
    protected virtual double MostTrace => Order;

    /// <summary>
    /// A bound on the optimum from any y and Z, converged or not: the dual objective, moved by the trace times the
    /// least eigenvalue of C - A'y - Z where that is negative, and by the rounding errors of both.
    /// </summary>
    public double Bound(LinearSolution solution)
    {
        var data = new LinearData(Problem);
        ConicPoint point = solution.Point;
        double[] slack = data.C.Span.ToArray();
        data.A.AddTransposed(-data.Sign, point.Y, slack);
        double dual = data.Sign * Vectors.Dot(data.B, point.Y);
        double size = Vectors.Norm(data.C) + Vectors.Norm(slack) + Vectors.Norm(point.Z) + Vectors.Norm(point.Y);
        if (data.Box is { } box)
        {
            Vectors.AddScaled(-1, point.Z, slack);
            dual += box.LeastProduct(point.Z);
        }

        SymmetricEigen? eigen = Decompose(slack, vectors: false);
        double least = eigen is null ? -Vectors.Norm(slack) : eigen.Values[0], rounding = 1e-15 * Order * size;
        return data.Sign * (dual + (MostTrace * (Math.Min(least, 0) - rounding)));
    }

    /// <summary>Rounds X at random several times, improves each result by local search, and returns the best.</summary>
    public Assignment Round(LinearSolution solution)
    {
        SymmetricEigen? eigen = Decompose(solution.Point.X, vectors: true);
        int rank = 0;
        while (eigen is not null && rank < Order && eigen.Values[Order - 1 - rank] > 1e-8 * Math.Abs(eigen.Values[^1]))
        {
            rank++;
        }

        var factor = new MatrixView(new double[Order * rank], Order, rank);
        for (int j = 0; j < rank; j++)
        {
            Vectors.Scale(
                Math.Sqrt(eigen!.Values[Order - 1 - j]), eigen.Vectors.Column(Order - 1 - j), factor.Column(j));
        }

        return Round(factor);
    }

    /// <summary>Rounds X = factor factor', and may overwrite the factor.</summary>
    protected abstract Assignment Round(MatrixView factor);

    protected void FixEntry(int row, int column, double value) =>
        Problem.AddConstraint([new(0, row, column, row == column ? 1 : 0.5)], Relation.Equal, value);

    private SymmetricEigen? Decompose(ReadOnlySpan<double> packed, bool vectors)
    {
        MatrixView matrix = new AlignedArray((long)Order * Order).AsMatrix(Order, Order);
        PackedTriangle.Unpack(packed, matrix);
        var eigen = new SymmetricEigen(Order);
        return eigen.TryDecompose(matrix, vectors) ? eigen : null;
    }
}
