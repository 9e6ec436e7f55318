namespace NativeSdp.Mpi;

/// <summary>The collectives of all the processes that mpirun started. A process has one at a time.</summary>
internal sealed class MpiCollectives : ICollectives
{
    private static int s_isJoined;
    private bool _hasLeft;

    private MpiCollectives(int rank, int size) => (Rank, Size) = (rank, size);

    public int Rank { get; }

    public int Size { get; }

    public static MpiCollectives Join()
    {
        if (Interlocked.Exchange(ref s_isJoined, 1) == 1)
        {
            throw new InvalidOperationException("This process has joined its MPI job already.");
        }

        try
        {
            MpiLibrary.Load();
            var joined = MpiLibrary.Join(out int rank, out int size) != 0
                ? new MpiCollectives(rank, size)
                : throw new InvalidOperationException("MPI has been shut down, and cannot be started again.");

            // Each process would take itself for the whole job.
            return size == 1 && Environment.GetEnvironmentVariable("PMI_SIZE") is not (null or "1")
                ? throw new PlatformNotSupportedException(
                    "The processes were started by the launcher of another MPI. Use Open MPI's mpirun.")
                : joined;
        }
        catch
        {
            Volatile.Write(ref s_isJoined, 0);
            throw;
        }
    }

    public void AllGather(ReadOnlySpan<byte> own, Span<byte> all) => MpiLibrary.AllGather(own, own.Length, all);

    public void AllReduce(Span<double> values) => MpiLibrary.AllReduce(values, values.Length);

    public void Broadcast(Span<byte> bytes, int source) => MpiLibrary.Broadcast(bytes, bytes.Length, source);

    public void AllToAll(
        ReadOnlySpan<byte> sent, ReadOnlySpan<int> sentLengths, Span<byte> received,
        ReadOnlySpan<int> receivedLengths) => MpiLibrary.AllToAll(
            sent, sentLengths, Shards.Starts(sentLengths), received, receivedLengths, Shards.Starts(receivedLengths));

    public void Dispose()
    {
        if (!_hasLeft)
        {
            _hasLeft = true;
            MpiLibrary.Leave();
            Volatile.Write(ref s_isJoined, 0);
        }
    }
}
