namespace NativeSdp;

/// <summary>Given entries, or given distances.</summary>
internal sealed class PairStructure : GramStructure
{
    private readonly PairPattern _pairs;
    private readonly int[] _placeOf;

    // Positions in the caller's list, so that checking new values needs no search.
    private readonly (int Position, int Row)[] _diagonal;
    private readonly (int Position, int Earlier, int Row, int Column)[] _repeats;

    public PairStructure(int order, ReadOnlySpan<MatrixEntry> entries, bool areDistances)
        : base(order)
    {
        CheckPlaces(entries, areDistances ? "distances" : nameof(entries));
        (_pairs, AreDistances) = (new(order, entries, out _placeOf), areDistances);
        List<(int, int)> diagonal = [];
        List<(int, int, int, int)> repeats = [];
        int[] seenAfter = Count < entries.Length ? new int[Count] : [];
        for (int k = 0; k < entries.Length; k++)
        {
            (int row, int column, _) = entries[k];
            if (row == column)
            {
                diagonal.Add((k, row));
            }

            if (seenAfter.Length > 0
                && Interlocked.CompareExchange(ref seenAfter[_placeOf[k]], k + 1, 0) is > 0 and int after)
            {
                repeats.Add((k, after - 1, row, column));
            }
        }

        (_diagonal, _repeats) = ([.. diagonal], [.. repeats]);
        if (areDistances && _pairs.Explore() is ( > 1 and int parts, int stranger, _))
        {
            throw new DisconnectedException(parts, stranger);
        }
    }

    public override int Count => _pairs.Count;

    public override bool AreDistances { get; }

    public override void Arrange(ReadOnlySpan<double> values, Span<double> arranged)
    {
        Guard.Length(values.Length, _placeOf.Length, nameof(values));
        Guard.Finite(values, nameof(values));
        CheckSigns(values);
        foreach ((int position, int earlier, int row, int column) in _repeats)
        {
            if (!Guard.Agree(values[position], values[earlier]))
            {
                throw new ConflictException(row, column, earlier, position, values);
            }
        }

        for (int k = 0; k < values.Length; k++)
        {
            arranged[_placeOf[k]] = values[k];
        }
    }

    public override long OperatorBytes(int maxWidth, int threads) => 
        AreDistances ? DistanceOperator.Bytes(_pairs) : PairOperator.Bytes(_pairs);

    public override GramOperator NewOperator(bool balance, int maxWidth, Workers workers) =>
        AreDistances ? new DistanceOperator(_pairs, workers) : new EntryOperator(_pairs, workers);

    private void CheckSigns(ReadOnlySpan<double> values)
    {
        foreach ((int position, int row) in _diagonal)
        {
            if (AreDistances ? values[position] != 0 : values[position] < 0)
            {
                throw new ArgumentException(Guard.Text(AreDistances
                    ? (FormattableString)$"The distance from point {row} to itself is {values[position]}, and must be 0."
                    : $"The diagonal entry ({row}, {row}) is {values[position]}, and must not be negative."));
            }
        }

        for (int k = 0; AreDistances && k < values.Length; k++)
        {
            if (values[k] < 0)
            {
                throw new ArgumentException(Guard.Text($"distances[{k}] is {values[k]}, and must not be negative."));
            }
        }
    }
}

/// <summary>Distances that leave groups of points free to move apart.</summary>
internal sealed class DisconnectedException(int parts, int stranger) : ArgumentException(Guard.Text(
    $"The distance graph is disconnected: it has {parts} parts, and no chain of distances joins point 0 to point {stranger}."))
{
    public int Parts => parts;

    public int Stranger => stranger;
}
