namespace NativeSdp;

/// <summary>The search for the lowest rank that fits: up from below, and down from a convex solution.</summary>
internal sealed class RankSearch(
    GramPoint point, FactorNewton newton, RankChanges ranks, SolveControl control, GramOptions options)
{
    // Rounds that neither halve the error nor reach a new rank.
    private const int MostIdleRounds = 8;
    private readonly Refinement _refinement = new(point, newton, control, options);
    private readonly BestFactor _best = new(point, options.Tolerance);
    private readonly GramFactor _origin = new(point.Map.Order, point.Factor.MaxRank);

    /// <summary>Whether a raise ended at the convex problem's optimum, with evidence that nothing fits.</summary>
    public bool IsInfeasible { get; private set; }

    public GramFactor Best => _best.Factor;

    public int BestRank => _best.Rank;

    public bool HasFit => _best.Fits;

    /// <summary>Whether another start might do better.</summary>
    public bool IsOpen => !IsInfeasible && control.Limit is null
        && (point.HasSlack(BestRank) || (!HasFit && point.Map.IgnoresTranslation))
        && !(HasFit && BestRank <= LowestRank);

    private int HighestRank => Math.Min(options.Rank ?? int.MaxValue, point.Factor.MaxRank);

    private int LowestRank => options.Rank ?? 1;

    public static long Bytes(long order, int maxRank) => 3 * GramFactor.Bytes(order, maxRank);

    public void Reset()
    {
        _best.Reset();
        IsInfeasible = false;
    }

    public void RestoreBest() => _best.Restore();

    /// <summary>Takes the best point of an earlier run as its own.</summary>
    public void Adopt(GramFactor best)
    {
        point.Load(best);
        _best.Offer();
    }

    /// <summary>Adds columns to the point until it fits, then takes away those that it can.</summary>
    /// <param name="whileScarce">Gives up at a rank with slack, where the steps are slow and a fit says little.</param>
    /// <param name="lowers">Whether to take columns away at the end.</param>
    public void Raise(bool whileScarce, bool lowers = true)
    {
        (double error, int highest) = (double.PositiveInfinity, -1);
        _refinement.Reset();
        for (int idle = 0; !_refinement.Run(Patience.Hasty) && control.Limit is null; idle++)
        {
            ranks.Prune(0);
            if (point.Error < error / 2 || point.Rank > highest)
            {
                (error, highest, idle) = (point.Error, Math.Max(highest, point.Rank), 0);
            }

            int most = Math.Min(Math.Max(1, point.Rank), HighestRank - point.Rank);
            if ((whileScarce && point.HasSlack(point.Rank)) || idle > 2 * MostIdleRounds
                || !((idle < MostIdleRounds && ranks.TryRaise(0, most)) || TryRaiseWithCare()))
            {
                break;
            }
        }

        _best.Offer();
        if (lowers)
        {
            Lower();
        }
    }

    /// <summary>
    /// Cuts a convex solution to ranks below the best so far, and refines each: the dimensions of space for distances,
    /// the rank at the widest gap, and the highest that would be a gain.
    /// </summary>
    public void LowerFrom(GramFactor convex)
    {
        point.Load(convex);
        point.TryDiagonalize();
        int most = Math.Min(HasFit ? BestRank - 1 : HighestRank, point.Rank);
        int leastInSpace = point.Map.IgnoresTranslation ? point.RankHolding(0.7) : int.MaxValue;
        int atGap = point.WidestGap(Math.Min(most, point.DeterminedRank())).Rank;
        bool triesMost = HasFit || options.Rank is not null;
        for (int rank = Math.Clamp(most, 1, LowestRank); rank <= most && control.Limit is null; rank++)
        {
            if (rank == atGap || (rank >= leastInSpace && rank <= 3) || (rank == most && triesMost))
            {
                point.Load(convex);
                point.TryDiagonalize();
                point.Truncate(rank);
                if (TryHere())
                {
                    return;
                }
            }
        }
    }

    /// <summary>Refines the point at its rank, and if it then fits, lowers that.</summary>
    public bool TryHere()
    {
        bool fits = TryFit();
        Lower();
        return fits;
    }

    /// <summary>Leaves the best point.</summary>
    public SolveStatus Finish()
    {
        SolveStatus? limit = control.Limit;
        _best.Restore();
        if (HasFit)
        {
            _refinement.Run(Patience.Polish, Math.Max(1e-4 * options.Tolerance, 1e-15));
        }
        else if (!IsInfeasible)
        {
            _refinement.Run(Patience.Thorough, dropsSpares: false);
            limit = control.Limit;
        }

        _best.Offer();
        _best.Restore();
        return limit
            ?? (HasFit ? SolveStatus.Optimal : IsInfeasible ? SolveStatus.PrimalInfeasible : SolveStatus.Stalled);
    }

    private bool TryFit()
    {
        _refinement.Reset();
        bool fits = _refinement.Run(Patience.Patient);
        _best.Offer();
        return fits;
    }

    /// <summary>
    /// Cuts at a clear gap, or else by a stride that doubles, and never as low as a rank that failed.
    /// </summary>
    private void Lower()
    {
        (int failed, int stride) = (LowestRank - 1, 1);
        while (_refinement.Fits && point.Rank - 1 > failed && control.Limit is null && point.TryDiagonalize())
        {
            int rank = point.WidestGap(point.Rank - 1) is (int atGap, < 0.2) && atGap > failed
                ? atGap
                : point.Rank - Math.Min(stride, (point.Rank - failed) / 2);
            _origin.CopyFrom(point.Factor);
            point.Truncate(rank);
            stride = Math.Min(2 * stride, rank);
            if (!TryFit())
            {
                failed = rank;
                point.Load(_origin);
            }
        }
    }

    /// <summary>
    /// With S = A*(r), any solution X* has ⟨S, X*⟩ = b'r, which is -|r|² at the optimum. So its trace is at least
    /// |b'r| / λmax(-S). Where that is 1 / tolerance times the point's own, no solution is taken to exist.
    /// </summary>
    private bool TryRaiseWithCare()
    {
        if (_refinement.Run(Patience.Thorough) || point.Rank == options.Rank || control.Limit is not null)
        {
            return false;
        }

        ranks.Prune(0);
        double overlap = point.Map.Shards.Sum(Vectors.Dot(point.B, point.Residual));
        double negligible = -options.Tolerance * overlap / point.TypicalTrace;
        IsInfeasible = negligible > 0 && ranks.LargestDescent(0, negligible / 4) <= negligible;
        return negligible > 0 && !IsInfeasible && ranks.TryAppendFound();
    }
}
