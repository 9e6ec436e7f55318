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
        A = _bounds.Count == 0 ? problem.A : AddRows(problem.A);
        (B, C) = _bounds.Count == 0 ? (problem.B, problem.C) : (new(A.Rows), new(Layout.Dimension));
    }

    public BlockLayout Layout { get; }

    public SparseMatrix A { get; }

    public AlignedArray B { get; }

    public AlignedArray C { get; }

    /// <summary>For the rows, their Schur complement, and a dozen vectors.</summary>
    public static long BytesWithSchur(LinearProblem problem)
    {
        long rows = problem.ConstraintCount + Count(problem);
        return SchurSystem.Bytes(rows, problem.Layout.FreePlaces().Length)
            + (96 * (problem.Layout.Dimension + (2 * rows)))
            + (400 * (problem.ConstraintEntries.Length + rows));
    }

    /// <summary>At least the number of rows that the bounds become.</summary>
    public static long Count(LinearProblem problem)
    {
        long count = 0;
        foreach ((int block, int row, _, double lower, double upper) in problem.Bounds)
        {
            int sides = (double.IsFinite(lower) ? 1 : 0) + (double.IsFinite(upper) && lower != upper ? 1 : 0);
            count += sides * (row == EntryBounds.All ? problem.Blocks[block].Dimension : 1);
        }

        return Math.Min(count, 2L * problem.Layout.Dimension);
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

    /// <summary>The inverse of <see cref="Restrict"/>, with slacks that fit the point.</summary>
    public void Extend(ConicPoint point, ConicPoint extended)
    {
        point.X.Span.CopyTo(extended.X);
        point.S.Span.CopyTo(extended.S);
        point.Y.Span.CopyTo(extended.Y);
        for (int k = 0, row = point.Y.Length, slack = point.X.Length; k < _bounds.Count; k++, row++)
        {
            (int place, int sign) = _bounds[k];
            extended.Y[row] = point.Z[place] * sign > 0 ? 0 : point.Z[place];
            if (sign != 0)
            {
                extended.X[slack] = Math.Max(0, sign * (B[row] - point.X[place]));
                extended.S[slack++] = Math.Abs(extended.Y[row]);
            }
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

    private static List<(int Place, int Sign)> List(Box? box)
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

    private SparseMatrix AddRows(SparseMatrix source)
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
