namespace NativeSdp;

/// <summary>
/// The leading eigenpairs of an operator, up to a reserved number, in O(order * that number) memory. The operator is
/// formed only where that number is a good part of the order.
/// </summary>
internal sealed class OperatorSpectrum
{
    private const int LeastPartialOrder = 48, MostProducts = 20_000, MostFollowSteps = 4, UnitColumns = 32;
    private readonly int _order;
    private readonly PartialSpectrum? _partial;
    private readonly SymmetricEigen? _full;
    private readonly AlignedArray _matrix, _units, _values;
    private bool _wasFull;

    public OperatorSpectrum(int order, int maxCount)
    {
        (_order, MaxCount) = (order, maxCount);
        _partial = order >= LeastPartialOrder ? new(order, PartialCapacity(order, maxCount)) : null;
        if (NeedsFull(order, maxCount))
        {
            (_full, _matrix) = (new(order), new((long)order * order));
            (_units, _values) = (new(order * UnitColumns), new(order));
        }
    }

    public int MaxCount { get; }

    /// <summary>The number of pairs that the last call found.</summary>
    public int Count { get; private set; }

    /// <summary>Their eigenvalues, descending.</summary>
    public Span<double> Values => _wasFull ? _values[..Count] : _partial!.Values[..Count];

    public MatrixView Vectors => _wasFull ? _matrix.AsMatrix(_order, Count) : _partial!.Vectors.ColumnRange(0, Count);

    public static long Bytes(int order, int maxCount) =>
        (order >= LeastPartialOrder ? PartialSpectrum.Bytes(order, PartialCapacity(order, maxCount)) : 0)
        + (NeedsFull(order, maxCount)
            ? SymmetricEigen.Bytes(order) + (sizeof(double) * (long)order * (order + UnitColumns + 1))
            : 0);

    public void Reset()
    {
        _partial?.Reset();
        Count = 0;
    }

    /// <summary>
    /// The largest pairs from cold, with residuals within the accuracy and 3% of |A|. There may be fewer than asked
    /// for, and copies of a repeated eigenvalue may be missing.
    /// </summary>
    public bool TryFindLeading(ISymmetricOperator matrix, int count, double accuracy)
    {
        if (FitsPartial(count))
        {
            (_wasFull, Count) = (false, _partial!.FindLeading(matrix, count, accuracy, MostProducts));
            if (Count > 0)
            {
                return true;
            }
        }

        return TryFull(matrix, double.NegativeInfinity, count);
    }

    /// <summary>
    /// The positive pairs, or the largest <paramref name="maxCount"/> of them, of an operator close to the last one.
    /// An accuracy of 0 asks for the full decomposition where there is room for it.
    /// </summary>
    public bool TryFindPositive(ISymmetricOperator matrix, int maxCount, double accuracy)
    {
        if (_full is null || (accuracy > 0 && FitsPartial(Math.Min(maxCount, Count + 1))))
        {
            _partial!.MaxRank = maxCount;
            bool found = _partial.TryFollow(matrix, 0, accuracy, MostFollowSteps) || _partial.Rank == maxCount;
            SearchOutcome outcome =
                found ? SearchOutcome.Complete : _partial.Complete(matrix, 0, accuracy, MostProducts);
            (_wasFull, Count) = (false, _partial.Rank);
            if (outcome == SearchOutcome.Complete || Count == maxCount || (_full is null && _partial.IsWarm))
            {
                return true;
            }
        }

        return TryFull(matrix, 0, maxCount);
    }

    private static int PartialCapacity(int order, int maxCount) =>
        Math.Min(RitzSubspace.WidthFor(maxCount), order / 4);

    private static bool NeedsFull(int order, int maxCount) =>
        order < LeastPartialOrder || RitzSubspace.WidthFor(maxCount) > order / 4;

    private bool FitsPartial(int count) => RitzSubspace.WidthFor(count) <= _partial?.Capacity;

    private bool TryFull(ISymmetricOperator matrix, double threshold, int maxCount)
    {
        if (_full is null || !_full.TryDecompose(Form(matrix)))
        {
            return false;
        }

        _partial?.Reset();
        for ((_wasFull, Count) = (true, 0); Count < maxCount && _full.Values[^(Count + 1)] > threshold; Count++)
        {
            _values[Count] = _full.Values[^(Count + 1)];
            _full.Vectors.Column(_order - 1 - Count).CopyTo(_matrix.AsMatrix(_order, _order).Column(Count));
        }

        for (int j = 0; FitsPartial(Count) && j < RitzSubspace.WidthFor(Count); j++)
        {
            _partial!.Seed(_full.Vectors.Column(_order - 1 - j), _full.Values[^(j + 1)]);
        }

        return true;
    }

    private MatrixView Form(ISymmetricOperator matrix)
    {
        MatrixView formed = _matrix.AsMatrix(_order, _order);
        for (int first = 0; first < _order; first += UnitColumns)
        {
            MatrixView units = _units.AsMatrix(_order, Math.Min(UnitColumns, _order - first));
            units.Clear();
            for (int j = 0; j < units.Columns; j++)
            {
                units[first + j, j] = 1;
            }

            matrix.Apply(units, formed.ColumnRange(first, units.Columns));
        }

        return formed;
    }
}
