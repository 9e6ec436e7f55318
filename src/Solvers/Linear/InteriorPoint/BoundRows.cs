namespace NativeSdp;

/// <summary>The scaled problem without its box: each finite bound becomes a row with a nonnegative slack.</summary>
internal sealed class BoundRows
{
    private readonly ScaledProblem _problem;

    // A lower bound has the slack's sign -1, an upper one 1, and a fixed entry 0.
    private readonly List<(int Place, int Sign)> _bounds;

    public BoundRows(ScaledProblem problem)
    {
        (_problem, _bounds) = (problem, List(problem.Data.Box));
        int slacks = _bounds.Count(bound => bound.Sign != 0);
        Layout = slacks == 0 ? problem.Layout : new([.. problem.Layout.Blocks, Cone.Nonnegative(slacks)]);
        A = _bounds.Count == 0 ? problem.A : Extend(problem.A);
        (B, C) = _bounds.Count == 0 ? (problem.B, problem.C) : (new(A.Rows), new(Layout.Dimension));
    }

    public BlockLayout Layout { get; }

    public SparseMatrix A { get; }

    public AlignedArray B { get; }

    public AlignedArray C { get; }

    /// <summary>For the rows, their Schur complement, and a dozen vectors.</summary>
    public static long BytesWithSchur(LinearProblem problem)
    {
        long rows = problem.ConstraintCount + List(problem.BuildBox(packed: true)).Count;
        return SchurSystem.Bytes(rows, problem.Layout.FreePlaces().Length)
            + (96 * (problem.Layout.Dimension + (2 * rows)))
            + (400 * (problem.ConstraintEntries.Length + rows));
    }

    public static List<(int Place, int Sign)> List(Box? box)
    {
        List<(int, int)> bounds = [];
        for (int place = 0; place < box?.Lower.Length; place++)
        {
            (double lower, double upper) = (box.Lower[place], box.Upper[place]);
            if (double.IsFinite(lower))
            {
                bounds.Add((place, lower == upper ? 0 : -1));
            }

            if (double.IsFinite(upper) && lower != upper)
            {
                bounds.Add((place, 1));
            }
        }

        return bounds;
    }

    /// <summary>Takes over the problem's present numbers.</summary>
    public void Refresh()
    {
        _problem.B.Span.CopyTo(B);
        _problem.C.Span.CopyTo(C);
        for (int k = 0; k < _bounds.Count; k++)
        {
            B[_problem.A.Rows + k] =
                (_bounds[k].Sign > 0 ? _problem.Box!.Upper : _problem.Box!.Lower)[_bounds[k].Place];
        }
    }

    /// <summary>The multipliers of the added rows are those of the bounds.</summary>
    public void Restrict(ConicPoint extended, ConicPoint point)
    {
        extended.X[..point.X.Length].CopyTo(point.X);
        extended.S[..point.S.Length].CopyTo(point.S);
        extended.Y[..point.Y.Length].CopyTo(point.Y);
        point.Z.Span.Clear();
        point.Penalty = 0;
        for (int k = 0; k < _bounds.Count; k++)
        {
            double multiplier = extended.Y[point.Y.Length + k];
            point.Z[_bounds[k].Place] += multiplier * _bounds[k].Sign > 0 ? 0 : multiplier;
        }
    }

    private SparseMatrix Extend(SparseMatrix source)
    {
        var rows =
            new SparseMatrixBuilder(source.Rows + _bounds.Count, Layout.Dimension, source.Count + (2 * _bounds.Count));
        for (int row = 0; row < source.Rows; row++)
        {
            for (int k = 0; k < source.IndicesOf(row).Length; k++)
            {
                rows.Add(source.IndicesOf(row)[k], source.ValuesOf(row)[k]);
            }

            rows.EndRow();
        }

        int slack = source.Columns;
        foreach ((int place, int sign) in _bounds)
        {
            rows.Add(place, 1);
            if (sign != 0)
            {
                rows.Add(slack++, sign);
            }

            rows.EndRow();
        }

        return rows.Build();
    }
}
