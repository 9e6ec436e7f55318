namespace NativeSdp;

/// <summary>
/// A start for distances, after Dong and Wu's geometric build-up: points are placed one at a time, the one with the
/// most placed neighbours first. Where a point could lie on either side of its neighbours, a later misfit reopens the
/// choice. With exact distances and enough neighbours the result is the solution.
/// </summary>
internal sealed class BuildUp
{
    private const int ReopenedChoices = 8;
    private readonly GramPoint _point;
    private readonly PairPattern _pairs;
    private readonly Trilateration _locator = new();

    // The rows in the order of placing, each row's step, and the steps that had a choice.
    private readonly int[] _rows, _steps, _choices;
    private readonly bool[] _mirrored;
    private int _choiceCount;
    private long _placementsLeft;
    private double _allowedMisfit;

    public BuildUp(GramPoint point, PairPattern pairs)
    {
        int order = pairs.Order;
        (_point, _pairs) = (point, pairs);
        (_rows, _steps, _choices, _mirrored) = (new int[order], new int[order], new int[order], new bool[order]);
        var queue = new CountQueue(order);
        queue.Increment(Enumerable.Range(0, order).MaxBy(pairs.Degree));
        for (int step = 0; step < order; step++)
        {
            int row = queue.Take();
            (_rows[step], _steps[row]) = (row, step);
            foreach (int other in (int[])[.. pairs.Lower.IndicesOf(row), .. pairs.Upper.IndicesOf(row)])
            {
                queue.Increment(other);
            }
        }
    }

    public static long Bytes(long order) => 8 * sizeof(int) * order;

    /// <summary>Replaces the point. The distances must join all points.</summary>
    public void Place(int rank)
    {
        _point.Factor.Reshape(0, rank);
        Array.Clear(_mirrored);
        (_choiceCount, _placementsLeft, _allowedMisfit) = (0, 20_000 + (4L * _rows.Length), 1e-7);
        for (int step = 1; step < _rows.Length; step++)
        {
            (double misfit, double mirrored) = PlaceStep(step);
            if (misfit > _allowedMisfit && TryOtherChoices(step))
            {
                (misfit, mirrored) = PlaceStep(step);
            }

            // What no choice mends is noise, or a lack of dimensions.
            _allowedMisfit = Math.Max(_allowedMisfit, 10 * misfit);
            if (mirrored <= _allowedMisfit && step > rank)
            {
                _choices[_choiceCount++] = step;
            }
        }

        _point.Block.Centre();
        _point.Refresh();
    }

    private bool TryOtherChoices(int last)
    {
        int count = Math.Min(_choiceCount, ReopenedChoices), stale = last;
        for (int flips = 1; flips < 1 << count && _placementsLeft > 0; flips++)
        {
            int first = Flip(flips);
            if (TryPlaceSteps(Math.Min(first, stale), last))
            {
                return true;
            }

            stale = Flip(flips);
        }

        for (int step = stale; step <= last; step++)
        {
            PlaceStep(step);
        }

        return false;
    }

    /// <summary>
    /// Reverses the choices whose bits are set, the latest lowest, and returns the earliest one's step.
    /// </summary>
    private int Flip(int flips)
    {
        int earliest = 0;
        for (int k = 0; flips >> k != 0; k++)
        {
            earliest = _choices[_choiceCount - 1 - k];
            _mirrored[earliest] ^= ((flips >> k) & 1) != 0;
        }

        return earliest;
    }

    private bool TryPlaceSteps(int first, int last)
    {
        for (; first <= last && PlaceStep(first).Misfit <= _allowedMisfit; first++)
        {
            _placementsLeft--;
        }

        return first > last;
    }

    private (double Misfit, double MirroredMisfit) PlaceStep(int step)
    {
        int row = _rows[step];
        _locator.Begin(_point.Rank);
        AddAnchors(row, _pairs.Lower, default);
        AddAnchors(row, _pairs.Upper, _pairs.Sources);
        return _locator.Locate(_point.Block.Row(row)[.._point.Rank], _mirrored[step]);
    }

    private void AddAnchors(int row, SparsePattern pattern, ReadOnlySpan<int> numbers)
    {
        int place = pattern.Start(row);
        foreach (int other in pattern.IndicesOf(row))
        {
            if (_steps[other] < _steps[row])
            {
                _locator.Add(_point.Factor.Row(other), _point.B[numbers.IsEmpty ? place : numbers[place]]);
            }

            place++;
        }
    }
}
