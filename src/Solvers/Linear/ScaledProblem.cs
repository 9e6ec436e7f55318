using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// The form that the dense methods solve: min c'x over the cones and the box with A x = b, where a last nonnegative
/// block holds the slacks of the inequalities, and b, c and the rows of A have norm 1. The caller's x is
/// PrimalScale D x, its y is DualScale E y, and its S is DualScale S / D, for diagonal D and E. Rows that presolve
/// dropped are left out, and blocks that it split are in pieces.
/// </summary>
internal sealed class ScaledProblem
{
    // A slack's coefficient is as large as the rest of its row.
    private const double SlackCoefficient = 1 / PackedTriangle.Sqrt2;
    private readonly AlignedArray _rowFactors, _rowWork, _callerRows;
    private readonly RowReduction _rows;

    // The number of entries before the slacks, and their places in the caller's X; null if they are the same.
    private readonly int _entries;
    private readonly int[]? _places;

    public ScaledProblem(LinearData data, RowReduction reduction, BlockSplit? split)
    {
        BlockLayout layout = split?.Layout ?? data.Source.Layout;
        (Data, _rows, _entries, _places) = (data, reduction, layout.Dimension, split?.WholePlaces());
        SparseMatrix kept = split is null && reduction.DroppedCount == 0 ? data.A : Reduce(split);
        int rows = kept.Rows, slacks = 0;
        for (int row = 0; row < rows; row++)
        {
            slacks += SlackSign(row) == 0 ? 0 : 1;
        }

        Layout = slacks == 0 ? layout : new([.. layout.Blocks, Cone.Nonnegative(slacks)]);
        EntryFactors = Extend(Equilibration.EntryFactors(kept, layout));
        (_rowFactors, _rowWork, B, C) = (new(rows), new(rows), new(rows), new(Dimension));
        (A, _callerRows) = (ScaleRows(kept, slacks), new(data.A.Rows));
        Box = data.Box is null ? null : new(Dimension);
        InverseEntryFactors = new(EntryFactors.Length);
        for (int k = 0; k < EntryFactors.Length; k++)
        {
            InverseEntryFactors[k] = 1 / EntryFactors[k];
        }
    }

    public LinearData Data { get; }

    public BlockLayout Layout { get; }

    public int Dimension => Layout.Dimension;

    public SparseMatrix A { get; }

    public AlignedArray B { get; }

    public AlignedArray C { get; }

    public Box? Box { get; }

    /// <summary>D; empty for the identity.</summary>
    public AlignedArray EntryFactors { get; }

    /// <summary>1 / D; empty for the identity.</summary>
    public AlignedArray InverseEntryFactors { get; }

    public double PrimalScale { get; private set; }

    public double DualScale { get; private set; }

    /// <summary>1 + |b| in the caller's units.</summary>
    public double PrimalSize { get; private set; }

    /// <summary>1 + |C| in the caller's units.</summary>
    public double DualSize { get; private set; }

    public ConicPoint NewPoint() => new(Dimension, A.Rows, Box is not null);

    /// <summary>Takes over the data's present b and C.</summary>
    public void Refresh()
    {
        (PrimalSize, DualSize) = (1 + Vectors.Norm(Data.B), 1 + Vectors.Norm(Data.C));
        for (int row = 0; row < A.Rows; row++)
        {
            B[row] = Data.B[_rows.Kept[row]] * _rowFactors[row];
        }

        Gather(Data.C, EntryFactors, 1, C);
        (PrimalScale, DualScale) = (Normalize(B), Normalize(C));
        if (Box is not null)
        {
            Gather(Data.Box!.Lower, InverseEntryFactors, 1 / PrimalScale, Box.Lower);
            Gather(Data.Box.Upper, InverseEntryFactors, 1 / PrimalScale, Box.Upper);
        }
    }

    /// <summary>The norm, in the caller's units, of a residual of the rows.</summary>
    [MethodImpl(Vectors.Hot)]
    public double UnscaledRowNorm(ReadOnlySpan<double> residual)
    {
        Span<double> unscaled = _rowWork, factors = _rowFactors;
        for (int row = 0; row < residual.Length; row++)
        {
            unscaled[row] = residual[row] / factors[row];
        }

        return PrimalScale * Vectors.Norm(unscaled);
    }

    /// <summary>Scales a point in the caller's units and sense, and adds its slacks.</summary>
    public void Scale(ConicPoint original, ConicPoint scaled)
    {
        scaled.Clear();
        Gather(original.X, InverseEntryFactors, 1 / PrimalScale, scaled.X);
        Gather(original.S, EntryFactors, 1 / DualScale, scaled.S);
        Gather(original.Z, EntryFactors, 1 / DualScale, scaled.Z);
        Box?.ClipMultipliers(scaled.Z);
        A.Multiply(scaled.X, _rowWork);
        original.Y.Span.CopyTo(_callerRows);
        _rows.Fold(_callerRows);
        for (int row = 0, slack = _entries; row < A.Rows; row++)
        {
            scaled.Y[row] = Data.Sign * _callerRows[_rows.Kept[row]] / (DualScale * _rowFactors[row]);
            if (SlackSign(row) * SlackCoefficient is not 0 and double coefficient)
            {
                scaled.X[slack] = Math.Max(0, (B[row] - _rowWork[row]) / coefficient);
                scaled.S[slack++] = Math.Max(0, -coefficient * scaled.Y[row]);
            }
        }

        scaled.Penalty = original.Penalty;
    }

    /// <summary>Writes a point in the caller's units, as a minimiser, with the multipliers' signs made valid.</summary>
    public void Unscale(ConicPoint scaled, ConicPoint original)
    {
        Scatter(scaled.X, EntryFactors, PrimalScale, original.X);
        Scatter(scaled.S, InverseEntryFactors, DualScale, original.S);
        Scatter(scaled.Z, InverseEntryFactors, DualScale, original.Z);
        Data.Box?.ClipMultipliers(original.Z);
        original.Y.Span.Clear();
        for (int row = 0; row < A.Rows; row++)
        {
            double y = DualScale * _rowFactors[row] * scaled.Y[row];
            original.Y[_rows.Kept[row]] = SlackSign(row) * y > 0 ? 0 : y;
        }

        original.Penalty = scaled.Penalty;
    }

    private static double Normalize(Span<double> vector)
    {
        double norm = Vectors.Norm(vector);
        norm = norm > 1e-300 ? norm : 1;
        Vectors.Scale(1 / norm, vector);
        return norm;
    }

    /// <summary>target = scale * factors * source over the caller's entries, which come first in both.</summary>
    private static void Convert(
        ReadOnlySpan<double> source, ReadOnlySpan<double> factors, double scale, Span<double> target)
    {
        target = target[..Math.Min(source.Length, target.Length)];
        Vectors.Scale(scale, source[..target.Length], target);
        if (!factors.IsEmpty)
        {
            Vectors.Multiply(target, factors[..target.Length], target);
        }
    }

    private double SlackSign(int row) => Data.Source.SlackSign(_rows.Kept[row]);

    private void Gather(ReadOnlySpan<double> caller, ReadOnlySpan<double> factors, double scale, Span<double> own)
    {
        for (int k = 0; k < _places?.Length && !caller.IsEmpty; k++)
        {
            own[k] = caller[_places[k]];
        }

        Convert(_places is null || caller.IsEmpty ? caller : own[.._entries], factors, scale, own);
    }

    private void Scatter(ReadOnlySpan<double> own, ReadOnlySpan<double> factors, double scale, Span<double> caller)
    {
        if (_places is null || caller.IsEmpty)
        {
            Convert(own, factors, scale, caller);
            return;
        }

        caller.Clear();
        for (int k = 0; k < _places.Length; k++)
        {
            caller[_places[k]] = scale * own[k] * (factors.IsEmpty ? 1 : factors[k]);
        }
    }

    private SparseMatrix Reduce(BlockSplit? split)
    {
        var rows = new SparseMatrixBuilder(_rows.Kept.Length, _entries, Data.A.Count);
        foreach (int row in _rows.Kept)
        {
            ReadOnlySpan<int> places = Data.A.IndicesOf(row);
            Span<double> values = Data.A.ValuesOf(row);
            for (int k = 0; k < places.Length; k++)
            {
                rows.Add(split?.PlaceOf(places[k]) ?? places[k], values[k]);
            }

            rows.EndRow();
        }

        return rows.Build();
    }

    private AlignedArray Extend(AlignedArray factors)
    {
        if (factors.Length == 0 || factors.Length == Dimension)
        {
            return factors;
        }

        var extended = new AlignedArray(Dimension);
        extended.Span.Fill(1);
        factors.Span.CopyTo(extended);
        return extended;
    }

    [MethodImpl(Vectors.Hot)]
    private SparseMatrix ScaleRows(SparseMatrix source, int slacks)
    {
        var rows = new SparseMatrixBuilder(source.Rows, Dimension, source.Count + slacks);
        double[] buffer = [];
        for (int row = 0, slack = _entries; row < source.Rows; row++)
        {
            ReadOnlySpan<int> places = source.IndicesOf(row);
            buffer = places.Length <= buffer.Length ? buffer : new double[places.Length];
            Span<double> values = buffer.AsSpan(0, places.Length);
            source.ValuesOf(row).CopyTo(values);
            for (int k = 0; k < places.Length && EntryFactors.Length > 0; k++)
            {
                values[k] *= EntryFactors[places[k]];
            }

            double share = SlackSign(row) == 0 ? 1 : SlackCoefficient;
            _rowFactors[row] = share / Normalize(values);
            for (int k = 0; k < places.Length; k++)
            {
                rows.Add(places[k], share * values[k]);
            }

            if (SlackSign(row) != 0)
            {
                rows.Add(slack++, SlackSign(row) * SlackCoefficient);
            }

            rows.EndRow();
        }

        return rows.Build();
    }
}
