using NativeSdp.Cli;
using NativeSdp.Mpi;

namespace NativeSdp.Tests;

/// <summary>Threads in place of processes, which lets many cases run quickly. MpirunTests has the real thing.</summary>
internal sealed class ThreadJob(int rank, Barrier barrier, Array[] posts) : ICollectives
{
    public int Rank => rank;

    public int Size => posts.Length;

    public static T[] Run<T>(int size, Func<ICollectives, T> work)
    {
        using var barrier = new Barrier(size);
        var posts = new Array[size];
        return Task.WhenAll(Enumerable.Range(0, size).Select(rank => Task.Factory.StartNew(
            () => work(new ThreadJob(rank, barrier, posts)), default, TaskCreationOptions.LongRunning,
            TaskScheduler.Default))).Result;
    }

    public static T[] Library<T>(int size, Func<MpiJob, T> work) => Run(size, collectives =>
    {
        using var job = new MpiJob(collectives);
        return work(job);
    });

    /// <summary>What the first process of nsdp --distributed gave. The others must be silent.</summary>
    public static Command Nsdp(int size, params string[] arguments)
    {
        Command[] runs = Run(size, collectives =>
        {
            using StringWriter output = new(), error = new();
            int code = Program.Run([.. arguments, "--distributed"], new(output, error) { JoinJob = () => collectives });
            return new Command(code, output.ToString(), error.ToString());
        });
        Assert.All(runs[1..], run => Assert.Equal(new(0, "", ""), run));
        return runs[0];
    }

    public void AllGather(ReadOnlySpan<byte> own, Span<byte> all) =>
        Swap(own.ToArray()).SelectMany(part => part).ToArray().CopyTo(all);

    public void AllReduce(Span<double> values)
    {
        double[][] parts = Swap(values.ToArray());
        values.Clear();
        foreach (double[] part in parts)
        {
            Vectors.AddScaled(1, part, values);
        }
    }

    public void Broadcast(Span<byte> bytes, int source) => Swap(bytes.ToArray())[source].CopyTo(bytes);

    public void AllToAll(
        ReadOnlySpan<byte> sent, ReadOnlySpan<int> sentLengths, Span<byte> received, ReadOnlySpan<int> receivedLengths)
    {
        (byte[][] bytes, int[][] lengths) = (Swap(sent.ToArray()), Swap(sentLengths.ToArray()));
        Assert.Equal(receivedLengths.ToArray(), lengths.Select(each => each[rank]));
        bytes.SelectMany((each, source) => each.Skip(lengths[source][..rank].Sum()).Take(lengths[source][rank]))
            .ToArray().CopyTo(received);
    }

    public void Dispose()
    {
    }

    private T[][] Swap<T>(T[] own)
    {
        const int LongerThanAnyTest = 120_000;
        posts[rank] = own;
        Assert.True(barrier.SignalAndWait(LongerThanAnyTest), "A process was left waiting.");
        T[][] all = [.. posts.Cast<T[]>()];
        Assert.True(barrier.SignalAndWait(LongerThanAnyTest), "A process was left waiting.");
        return all;
    }
}
