using NativeSdp.Mpi;

namespace NativeSdp.Tests;

/// <summary>The example of the page on distributed runs, word for word.</summary>
public sealed class DistributedExampleTests
{
    [Fact]
    public void EveryProcessGetsTheProduct()
    {
        // Every process calls this, with the job from MpiJob.Join().
        static double TwoTimesThree(MpiJob job)
        {
            MatrixEntry[] shard = [.. from i in Enumerable.Range(0, 9)
                                      from j in Enumerable.Range(0, 9)
                                      where (i, j) != (1, 2) && i % job.Size == job.Rank
                                      select new MatrixEntry(i, j, (i + 1) * (j + 1))];
            return job.Complete(9, 9, shard).Model.Predict(1, 2);      // 6
        }

        Assert.All(ThreadJob.Library(2, TwoTimesThree), product => Expect.Near(6, product));
    }
}
