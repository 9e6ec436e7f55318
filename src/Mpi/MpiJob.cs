namespace NativeSdp.Mpi;

/// <summary>
/// This process's part in a job that mpirun started. All processes make the same calls with the same sizes and options,
/// each with any shard of the entries, and all get the same result. A time limit or a cancellation on one stops all.
/// If one throws, the others throw <see cref="InvalidOperationException"/> with its message. One call runs at a time.
/// </summary>
public sealed class MpiJob : IDisposable
{
    private const int Idle = 0, Busy = 1, Disposed = 2;
    private readonly ICollectives _collectives;
    private readonly Shards _shards;
    private int _state;

    internal MpiJob(ICollectives collectives) => (_collectives, _shards) = (collectives, new(collectives));

    /// <summary>This process's number, from 0.</summary>
    public int Rank => _shards.Index;

    /// <summary>The number of processes.</summary>
    public int Size => _shards.Count;

    /// <summary>Starts MPI, unless the process has. Without mpirun, the job is this process alone.</summary>
    /// <exception cref="DllNotFoundException">Open MPI is not installed.</exception>
    public static MpiJob Join() => new(MpiCollectives.Join());

    /// <summary><see cref="MatrixCompletion.Solve"/> on the entries of all processes.</summary>
    public CompletionResult Complete(int rows, int columns, ReadOnlySpan<MatrixEntry> shard,
        CompletionOptions? options = null, CancellationToken cancellationToken = default) =>
        Complete(rows, columns, shard, options, validates: false, cancellationToken);

    /// <summary><see cref="MatrixCompletion.SolveWithValidation"/> on the entries of all processes.</summary>
    public CompletionResult CompleteWithValidation(int rows, int columns, ReadOnlySpan<MatrixEntry> shard,
        CompletionOptions? options = null, CancellationToken cancellationToken = default) =>
        Complete(rows, columns, shard, options, validates: true, cancellationToken);

    /// <summary>Solves <see cref="GramProblem.FromEntries"/> of the entries of all processes.</summary>
    public GramResult CompleteGram(int order, ReadOnlySpan<MatrixEntry> shard, GramOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Gram(order, shard, options, areDistances: false, cancellationToken);

    /// <summary>Solves <see cref="GramProblem.FromDistances"/> of the distances of all processes.</summary>
    public GramResult LocatePoints(int points, ReadOnlySpan<MatrixEntry> shard, GramOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Gram(points, shard, options, areDistances: true, cancellationToken);

    /// <summary>Waits for the others, and shuts MPI down for good if <see cref="Join"/> started it.</summary>
    public void Dispose()
    {
        if (Volatile.Read(ref _state) != Disposed)
        {
            Enter(Disposed);
            _shards.Leave();
            _collectives.Dispose();
        }
    }

    private CompletionResult Complete(int rows, int columns, ReadOnlySpan<MatrixEntry> shard,
        CompletionOptions? options, bool validates, CancellationToken cancellation) => Together(shard, entries =>
    {
        CompletionProblem.CheckSize(rows, columns);
        var problem = CompletionProblem.FromShard(rows, columns, Deal(rows, columns, columns, entries), _shards);
        return ShardedSolve.Complete(problem, options ?? new(), validates, cancellation);
    });

    private GramResult Gram(int order, ReadOnlySpan<MatrixEntry> shard, GramOptions? options, bool areDistances,
        CancellationToken cancellation) => Together(shard, entries =>
    {
        GramStructure.CheckOrder(order);
        var problem = GramProblem.FromPairs(order, Deal(order, order, 0, entries), areDistances, _shards);
        return ShardedSolve.Gram(problem, options ?? new(), cancellation);
    });

    private ReadOnlySpan<MatrixEntry> Deal(int rows, int columns, int rowShift, ReadOnlySpan<MatrixEntry> shard)
    {
        _shards.RequireSame(Guard.Text($"{rows} x {columns}"), "the matrix's size");
        Guard.Places(rows, columns, shard, nameof(shard));
        return _shards.IsWhole ? shard : new DealtEntries(_shards, rowShift + rows, rowShift, shard, []).Entries;
    }

    private T Together<T>(ReadOnlySpan<MatrixEntry> shard, Func<ReadOnlySpan<MatrixEntry>, T> work)
    {
        Enter(Busy);
        try
        {
            T result = work(shard);
            _shards.Finish();
            return result;
        }
        catch (Exception error) when (error is not ShardException)
        {
            _shards.Fail(Guard.Text($"Process {Rank} failed: {error.Message}"));
            throw;
        }
        finally
        {
            Volatile.Write(ref _state, Idle);
        }
    }

    private void Enter(int state)
    {
        int found = Interlocked.CompareExchange(ref _state, state, Idle);
        ObjectDisposedException.ThrowIf(found == Disposed, this);
        if (found == Busy)
        {
            throw new InvalidOperationException("This job is in use: it serves one call at a time.");
        }
    }
}
