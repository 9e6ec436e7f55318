namespace NativeSdp;

/// <summary>
/// The caller's problem over vectors, on which points are measured. The vectors hold all packed places, or only those
/// that the data and the diagonal touch.
/// </summary>
internal sealed class LinearData(SparseData source, SparseMatrix rows, Box? box)
{
    private readonly AlignedArray _rowWork = new(rows.Rows), _entryWork = new(rows.Columns);

    public SparseData Source => source;

    public SparseMatrix A => rows;

    public AlignedArray B => source.B;

    public AlignedArray C { get; } = new(rows.Columns);

    public Box? Box => box;

    public double Sign => source.Sign;

    /// <summary>Over all places.</summary>
    public static LinearData Whole(SparseData source, Box? box)
    {
        var data = new LinearData(source, source.A, box);
        for (int k = 0; k < source.Objective.Length; k++)
        {
            data.C[source.ObjectivePlaces[k]] = source.Objective[k];
        }

        return data;
    }

    /// <summary>
    /// The residuals of a point whose X and S are in their cones, and whose y and Z have allowed signs.
    /// </summary>
    public Residuals Measure(ConicPoint point)
    {
        double primal = Vectors.Dot(C, point.X), dual = DualObjective(point);
        double outside = Math.Sqrt(Box?.SquaredDistance(point.X, 1) ?? 0);
        double gap = Math.Max(Math.Abs(primal - dual), Math.Abs(Vectors.Dot(point.X, point.S)));
        return new(
            Sign * primal,
            double.Hypot(RowViolation(point.X, 1), outside) / (1 + Vectors.Norm(B)),
            DualViolation(point, 1) / (1 + Vectors.Norm(C)),
            gap / (1 + Math.Abs(primal) + Math.Abs(dual)));
    }

    /// <summary>Turns a diverged point into the ray that it follows, with an objective of size 1.</summary>
    public Residuals NormalizeCertificate(ConicPoint point, SolveStatus status)
    {
        point.Penalty = 0;
        if (status == SolveStatus.PrimalInfeasible)
        {
            point.ClearPrimal();
            point.ScaleDual(1 / DualObjective(point));
            return Residuals.Unknown with { Dual = DualViolation(point, 0) };
        }

        point.ClearDual();
        Vectors.Scale(-1 / Vectors.Dot(C, point.X), point.X);
        double escape = Math.Sqrt(Box?.SquaredEscape(point.X) ?? 0);
        return Residuals.Unknown with { Primal = double.Hypot(RowViolation(point.X, 0), escape) };
    }

    public double DualObjective(ConicPoint point) => Vectors.Dot(B, point.Y) + (Box?.LeastProduct(point.Z) ?? 0);

    /// <summary>By how much A x misses weight * b.</summary>
    private double RowViolation(ReadOnlySpan<double> x, double weight)
    {
        Span<double> excess = _rowWork;
        A.Multiply(x, excess);
        for (int row = 0; row < excess.Length; row++)
        {
            double difference = excess[row] - (weight * B[row]);
            excess[row] = source.SlackSign(row) * difference < 0 ? 0 : difference;
        }

        return Vectors.Norm(excess);
    }

    /// <summary>|A'y + S + Z - weight * C|.</summary>
    public double DualViolation(ConicPoint point, double weight)
    {
        Vectors.Combine(1, point.S, -weight, C, _entryWork);
        A.AddTransposed(1, point.Y, _entryWork);
        if (Box is not null)
        {
            Vectors.AddScaled(1, point.Z, _entryWork);
        }

        return Vectors.Norm(_entryWork);
    }
}
