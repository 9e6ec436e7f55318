namespace NativeSdp;

/// <summary>
/// Where a Gram or matrix completion stands. It has nothing for each entry, so it is small and fits any number of
/// processes; the multipliers of an exact fit are found again.
/// </summary>
/// <param name="Factor">R as the solver scales it, or [V; U] in the caller's units.</param>
internal sealed record Checkpoint(GramFactor Factor)
{
    /// <summary>The μ that continuation or the method of multipliers has reached, as scaled; 0 for none.</summary>
    public double Penalty { get; init; }

    /// <summary>Whether the alternating direction method has taken over.</summary>
    public bool IsAdm { get; init; }

    /// <summary>Whether the solve ended by itself, and not at a limit.</summary>
    public bool IsFinished { get; init; }

    /// <summary>The best factor so far of a search for the rank or for λ, where that is another one.</summary>
    public GramFactor? Best
    {
        get => Walk?.Best ?? field;
        init;
    }

    /// <summary>The search for λ, if there is one.</summary>
    public LambdaWalk? Walk { get; init; }

    /// <summary>Refuses factors that are too wide for the cap.</summary>
    public void RequireRoom(int maxRank)
    {
        int rank = Math.Max(Factor.Rank, Best?.Rank ?? 0);
        if (rank > maxRank)
        {
            throw new InsufficientMemoryException(Guard.Text(
                $"The checkpoint has rank {rank}, and the rank cap is {maxRank}. --max-rank raises it."));
        }
    }
}

/// <summary>The search for λ, between two of its solves.</summary>
/// <param name="Lambda">The next to try.</param>
/// <param name="Best">The factors of the best so far.</param>
internal sealed record LambdaWalk(double Lambda, GramFactor Best)
{
    public double BestLambda { get; init; }

    public double LeastError { get; init; } = double.PositiveInfinity;

    public double LastError { get; init; } = double.NaN;

    public int Rises { get; init; }

    /// <summary>Whether λ is chosen, and the checkpoint is of the last solve, on all entries.</summary>
    public bool IsOver { get; init; }
}
