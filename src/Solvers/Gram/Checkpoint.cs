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

/// <summary>Keeps checkpoints. Neither member may change what the solver does next.</summary>
internal interface ICheckpointStore
{
    bool IsDue { get; }

    /// <summary>The checkpoint's factors last only for the call.</summary>
    void Save(Checkpoint checkpoint);
}

/// <summary>A solver that can say where it stands.</summary>
internal interface IResumable
{
    /// <inheritdoc cref="Checkpoint.Penalty"/>
    double Penalty { get; }

    /// <summary>All but the penalty. The factors last only until the next step.</summary>
    Checkpoint TakeCheckpoint();
}

/// <summary>Saves when the store asks. Every method reports progress between steps, when the point is whole.</summary>
internal sealed class Checkpointer(ICheckpointStore store, IProgress<SolveProgress>? observer)
    : IProgress<SolveProgress>
{
    private IResumable? _solver;

    // As of the last step: after a limit, continuation runs on to its last penalty without taking any.
    private double _penalty;

    public static Checkpointer? For(ICheckpointStore? store, SolverOptions options) =>
        store is null ? null : new(store, options.Progress);

    public void Begin(IResumable solver, Checkpoint? resumed) => (_solver, _penalty) = (solver, resumed?.Penalty ?? 0);

    public void Report(SolveProgress value)
    {
        _penalty = _solver!.Penalty;
        observer?.Report(value);
        if (store.IsDue)
        {
            Save(isFinished: false);
        }
    }

    public void End(SolveStatus status) =>
        Save(status is SolveStatus.Optimal or SolveStatus.Stalled or SolveStatus.PrimalInfeasible);

    private void Save(bool isFinished) =>
        store.Save(_solver!.TakeCheckpoint() with { Penalty = _penalty, IsFinished = isFinished });
}
