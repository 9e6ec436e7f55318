namespace NativeSdp.Tests;

public sealed class WorkersTests
{
    [Fact]
    public void SharesCoverEverythingOnceAndAFailureReachesTheCaller()
    {
        using var workers = new Workers(3);
        double[] counts = new double[100];
        Assert.Throws<DivideByZeroException>(() => workers.Run(new Increment(failingShare: 2)));
        workers.Run(new Increment(failingShare: -1), output: new(counts, 100, 1));
        Assert.All(counts, count => Assert.Equal(1, count));
    }

    [Fact]
    public void TheAllocationCheckSeesAWorkersAllocation()
    {
        using var workers = new Workers(2);
        var job = new Allocate();
        Assert.ThrowsAny<Xunit.Sdk.XunitException>(() => Expect.NoAllocation(workers, () => workers.Run(job)));
    }

    private sealed class Increment(int failingShare) : IParallelJob
    {
        public void Execute(Share share, MatrixView input, MatrixView output)
        {
            (int first, int length) = share.Index == failingShare ? throw new DivideByZeroException()
                : share.Of(output.Rows);
            foreach (ref double count in output.Data.Slice(first, length))
            {
                count++;
            }
        }
    }

    private sealed class Allocate : IParallelJob
    {
        public object? Kept { get; private set; }

        public void Execute(Share share, MatrixView input, MatrixView output) =>
            Kept = share.Index == 1 ? new object() : Kept;
    }
}
