namespace NativeSdp;

/// <summary>MPI's collective operations. All processes of a job call the same ones in the same order.</summary>
internal interface ICollectives : IDisposable
{
    int Rank { get; }

    int Size { get; }

    /// <summary>Every process gets what each gave, in the order of their ranks.</summary>
    void AllGather(ReadOnlySpan<byte> own, Span<byte> all);

    /// <summary>Every process gets the same sums, bit for bit.</summary>
    void AllReduce(Span<double> values);

    void Broadcast(Span<byte> bytes, int source);

    /// <summary>Both buffers hold one run of bytes for each process, in the order of their ranks.</summary>
    void AllToAll(
        ReadOnlySpan<byte> sent, ReadOnlySpan<int> sentLengths, Span<byte> received, ReadOnlySpan<int> receivedLengths);
}
