namespace NativeSdp;

/// <summary>Given entries, or given distances.</summary>
internal sealed class PairStructure : GramStructure
{
    private readonly int[] _placeOf;
    private readonly int _split;

    // Positions in the caller's list, so that checking new values needs no search.
    private readonly (int Position, int Row)[] _diagonal;
    private readonly (int Earlier, int Later, int Row, int Column)[] _repeats;

    /// <summary>With a split, the entries are those of the block below it and to the left of it.</summary>
    /// <remarks>With shards, the entries are those that <see cref="DealtEntries"/> gave this process.</remarks>
    public PairStructure(int order, ReadOnlySpan<MatrixEntry> entries, bool areDistances, Shards shards, int split = 0)
        : base(order)
    {
        CheckPlaces(entries, areDistances ? "distances" : nameof(entries), split);
        List<(int Earlier, int Later)> repeats = [];
        Pairs = new(order, entries, split, out _placeOf, repeats, shards);
        (AreDistances, _split) = (areDistances, split);
        List<(int, int)> diagonal = [];
        for (int k = 0; k < entries.Length && split == 0; k++)
        {
            if (entries[k].Row == entries[k].Column)
            {
                diagonal.Add((k, entries[k].Row));
            }
        }

        (_diagonal, _repeats) = ([.. diagonal], new (int, int, int, int)[repeats.Count]);
        foreach ((int k, (int earlier, int later)) in repeats.Index())
        {
            _repeats[k] = (earlier, later, entries[later].Row, entries[later].Column);
        }

        if (areDistances && Pairs.FindParts() is ( > 1 and int parts, int stranger))
        {
            throw new DisconnectedException(parts, stranger);
        }
    }

    public PairPattern Pairs { get; }

    public override int Count => Pairs.Count;

    public override long TotalCount => Pairs.TotalCount;

    public override Shards Shards => Pairs.Shards;

    public override bool AreDistances { get; }

    public override void Check(ReadOnlySpan<double> values)
    {
        Guard.Length(values.Length, _placeOf.Length, nameof(values));
        Guard.Finite(values, nameof(values));
        CheckSigns(values);
        foreach ((int earlier, int later, int row, int column) in _repeats)
        {
            if (!Guard.Agree(values[later], values[earlier]))
            {
                throw new ConflictException(row, column, earlier, later, values);
            }
        }
    }

    [System.Runtime.CompilerServices.MethodImpl(Vectors.Hot)]
    public override void Arrange(ReadOnlySpan<double> values, Span<double> arranged)
    {
        Check(values);
        for (int k = 0; k < values.Length; k++)
        {
            arranged[_placeOf[k]] = values[k];
        }
    }

    public override long OperatorBytes(int maxWidth, int threads) =>
        AreDistances ? DistanceOperator.Bytes(Pairs) : PairOperator.Bytes(Pairs);

    public override GramOperator NewOperator(bool balance, int maxWidth, Workers workers) =>
        AreDistances ? new DistanceOperator(Pairs, workers) : new EntryOperator(Pairs, workers, _split);

    private void CheckSigns(ReadOnlySpan<double> values)
    {
        foreach ((int position, int row) in _diagonal)
        {
            double value = values[position];
            if (AreDistances ? value != 0 : value < 0)
            {
                throw new ArgumentException(AreDistances
                    ? Guard.Text($"The distance from point {row} to itself is {value}, and must be 0.")
                    : Guard.Text($"The diagonal entry ({row}, {row}) is {value}, and must not be negative."));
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
    $"The distance graph is disconnected: it has {parts} parts, and no chain of distances joins point 0 to point "
    + $"{stranger}."))
{
    public int Parts => parts;

    public int Stranger => stranger;
}
