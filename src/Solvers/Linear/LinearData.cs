namespace NativeSdp;

/// <summary>A solver's copy of the caller's problem, unscaled, as a minimisation over packed vectors.</summary>
internal sealed class LinearData
{
    private readonly AlignedArray _rowWork, _entryWork;

    public LinearData(LinearProblem problem)
    {
        (Layout, Sign, Relations) = (problem.Layout, problem.Sign, problem.Relations.ToArray());
        (B, _rowWork) = (new(Relations.Length), new(Relations.Length));
        (C, _entryWork) = (new(Layout.Dimension), new(Layout.Dimension));
        problem.RightSides.CopyTo(B);
        Layout.Scatter(problem.Objective, Sign, C);
        (A, Box) = (BuildRows(problem), problem.BuildBox(packed: true));
    }

    public BlockLayout Layout { get; }

    /// <summary>C is the caller's objective times this.</summary>
    public double Sign { get; }

    public SparseMatrix A { get; }

    public Relation[] Relations { get; }

    public AlignedArray B { get; }

    public AlignedArray C { get; }

    public Box? Box { get; }

    /// <summary>The coefficient of a row's nonnegative slack, 0 for none.</summary>
    public double SlackSign(int row) => Relations[row] switch { Relation.AtMost => 1, Relation.AtLeast => -1, _ => 0 };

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

    private static SparseMatrix BuildRows(LinearProblem problem)
    {
        BlockLayout layout = problem.Layout;
        var rows = new SparseMatrixBuilder(problem.ConstraintCount, layout.Dimension, problem.ConstraintEntries.Length);
        for (int row = 0; row < problem.ConstraintCount; row++)
        {
            foreach (Entry entry in problem.Constraint(row))
            {
                rows.Add(layout.Place(entry), entry.Value * PackedTriangle.Weight(entry.Row, entry.Column));
            }

            rows.EndRow();
        }

        return rows.Build();
    }

    private double DualObjective(ConicPoint point) => Vectors.Dot(B, point.Y) + (Box?.LeastProduct(point.Z) ?? 0);

    /// <summary>By how much A x misses weight * b.</summary>
    private double RowViolation(ReadOnlySpan<double> x, double weight)
    {
        Span<double> excess = _rowWork;
        A.Multiply(x, excess);
        for (int row = 0; row < excess.Length; row++)
        {
            double difference = excess[row] - (weight * B[row]);
            excess[row] = SlackSign(row) * difference < 0 ? 0 : difference;
        }

        return Vectors.Norm(excess);
    }

    /// <summary>|A'y + S + Z - weight * C|.</summary>
    private double DualViolation(ConicPoint point, double weight)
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
