namespace NativeSdp;

/// <summary>Work that splits into shares which write to separate places.</summary>
internal interface IParallelJob
{
    /// <summary>Does one share. The two matrices are those given to <see cref="Workers.Run"/>, whole.</summary>
    void Execute(Share share, MatrixView input, MatrixView output);
}

/// <summary>One of <paramref name="Count"/> equal parts of a job.</summary>
internal readonly record struct Share(int Index, int Count)
{
    public (int First, int Length) Of(int total)
    {
        int first = (int)((long)total * Index / Count);
        return (first, (int)((long)total * (Index + 1) / Count) - first);
    }
}
