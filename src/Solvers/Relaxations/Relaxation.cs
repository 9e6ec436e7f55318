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
        var source = new SparseData(Problem);
        if (solution.Factored is { Places.Length: > 0 })
        {
            return FactoredBound(source, solution);
        }

        var data = LinearData.Whole(source, Problem.BuildBox(packed: true));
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

        SymmetricEigen? eigen = Decompose(slack);
        double least = eigen is null ? -Vectors.Norm(slack) : eigen.Values[0], rounding = 1e-15 * Order * size;
        return data.Sign * (dual + (MostTrace * (Math.Min(least, 0) - rounding)));
    }

    /// <summary>Rounds X at random several times, improves each result by local search, and returns the best.</summary>
    public Assignment Round(LinearSolution solution)
    {
        FactoredPoint point = solution.ToFactor(floor: 1e-8);
        var factor = new MatrixView(new double[Order * point.Rank], Order, point.Rank);
        new MatrixView(point.Factor, point.Rank, Order).TransposeTo(factor);
        return Round(factor);
    }

    /// <summary>Rounds X = factor factor', and may overwrite the factor.</summary>
    protected abstract Assignment Round(MatrixView factor);

    protected void FixEntry(int row, int column, double value) =>
        Problem.AddConstraint([new(0, row, column, row == column ? 1 : 0.5)], Relation.Equal, value);

    /// <summary>The low-rank method leaves S semidefinite, so only the distance from it can be negative.</summary>
    private double FactoredBound(SparseData data, LinearSolution solution)
    {
        FactoredPoint point = solution.Factored!;
        double[] miss = point.Slack.ToArray();
        int[] places = SparseData.Locate(point.Places, data.ObjectivePlaces);
        for (int k = 0; k < places.Length; k++)
        {
            miss[places[k]] -= data.Objective[k];
        }

        data.A.WithIndices(miss.Length, SparseData.Locate(point.Places, data.A.Indices))
            .AddTransposed(data.Sign, solution.Y, miss);
        double rounding = 1e-15 * Order * (Vectors.Norm(data.Objective) + Vectors.Norm(solution.Y));
        return Vectors.Dot(data.B, solution.Y) - (data.Sign * MostTrace * (Vectors.Norm(miss) + rounding));
    }

    private SymmetricEigen? Decompose(ReadOnlySpan<double> packed)
    {
        MatrixView matrix = new AlignedArray((long)Order * Order).AsMatrix(Order, Order);
        PackedTriangle.Unpack(packed, matrix);
        var eigen = new SymmetricEigen(Order);
        return eigen.TryDecompose(matrix, vectors: false) ? eigen : null;
    }
}
