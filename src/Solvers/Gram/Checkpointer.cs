namespace NativeSdp;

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
