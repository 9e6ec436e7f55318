using NativeSdp.Mpi;

namespace NativeSdp.Tests;

public sealed class ShardedSolveTests
{
    private static readonly MatrixEntry[] s_noisy = Planted.Ratings(noise: 0.2).Entries;

    [Theory]
    [InlineData(CompletionMethod.Auto, 0, 2)]
    [InlineData(CompletionMethod.Adm, 0, 3)]
    [InlineData(CompletionMethod.Factored, 3, 4)]
    [InlineData(CompletionMethod.Auto, 3, 2)]
    public void ACompletionIsTheSameAsOnOneProcess(CompletionMethod method, double lambda, int size)
    {
        MatrixEntry[] entries = lambda == 0 ? Planted.Ratings().Entries : s_noisy;
        var options = new CompletionOptions { Method = method, Lambda = lambda };

        // The last row has no data, so it shows the means.
        AssertSame(
            MatrixCompletion.Solve(CompletionProblem.FromEntries(61, 45, entries), options),
            ThreadJob.Library(size, job => job.Complete(61, 45, ShardOf(entries, job), options)));
    }

    [Fact]
    public void ValidationHoldsOutTheSameEntriesAndChoosesTheSameLambda()
    {
        MatrixEntry[] entries = Array.ConvertAll(s_noisy, at => at with { Value = Math.Clamp(at.Value + 3, 1, 5) });
        CompletionResult alone = MatrixCompletion.SolveWithValidation(CompletionProblem.FromEntries(61, 45, entries));
        CompletionResult[] shared =
            ThreadJob.Library(3, job => job.CompleteWithValidation(61, 45, ShardOf(entries, job)));
        AssertSame(alone, shared);
        Expect.Near(alone.Model.Lambda, shared[0].Model.Lambda);
        Expect.Near(alone.ValidationError, shared[0].ValidationError, 2e-3);
        Assert.Equal((1, 5), shared[0].Model.Range);
    }

    [Theory]
    [InlineData(GramMethod.Auto, null, null)]
    [InlineData(GramMethod.AfpcBb, null, null)]
    [InlineData(GramMethod.Auto, 0.5, null)]
    [InlineData(GramMethod.Auto, null, 1.0)]
    public void AGramMatrixIsTheSameAsOnOneProcess(GramMethod method, double? penalty, double? noise)
    {
        var random = new Random(2);
        MatrixEntry[] entries = random.Sample(random.Planted(50, 2), 0.6);
        var options = new GramOptions { Method = method, Penalty = penalty, NoiseBound = noise };
        GramResult alone = GramCompletion.Solve(GramProblem.FromEntries(50, entries), options);
        GramResult shared = ThreadJob.Library(3, job => job.CompleteGram(50, ShardOf(entries, job), options))[0];
        Assert.Equal((SolveStatus.Optimal, alone.Factor.Rank), (shared.Report.Status, shared.Factor.Rank));
        Expect.Small(shared.Factor.Matrix().DistanceTo(alone.Factor.Matrix()) / alone.Factor.Matrix().Norm(), 2e-5);
        Assert.Equal(entries.Max(at => Math.Abs(shared.Factor[at.Row, at.Column] - at.Value)), shared.Misfit, 1e-12);
    }

    [Theory]
    [InlineData(GramMethod.Auto, 1.5)]
    [InlineData(GramMethod.MfpcBb, 100)]
    public void PointsAreFoundFromDistances(GramMethod method, double reach)
    {
        double[,] points = new Random(3).Matrix(40, 2);
        MatrixEntry[] near = GramProblems.Distances(points, reach);
        GramResult found = ThreadJob.Library(
            2, job => job.LocatePoints(40, ShardOf(near, job), new() { Method = method }))[0];
        Assert.Equal((SolveStatus.Optimal, 2), (found.Report.Status, found.Factor.Rank));
        Assert.All(near, at => Expect.Near(at.Value, found.Factor.Distance(at.Row, at.Column), 1e-3));
    }

    [Theory]
    [InlineData(3.5, 2)]
    [InlineData(30, 3)]
    public void ALongChainIsUnfoldedAsOnOneProcess(double reach, int size)
    {
        // A random walk, like a protein's backbone. At the longer reach most distances are left out of the start.
        var random = new Random(4);
        double[,] points = random.Matrix(200, 3);
        for (int k = 3; k < points.Length; k++)
        {
            points[k / 3, k % 3] = points[(k / 3) - 1, k % 3] + (0.3 * points[k / 3, k % 3]) + (k % 3 == 0 ? 0.4 : 0);
        }

        MatrixEntry[] near = GramProblems.Distances(points, reach);
        GramResult found = ThreadJob.Library(size, job => job.LocatePoints(200, ShardOf(near, job)))[0];
        Assert.Equal((SolveStatus.Optimal, 3), (found.Report.Status, found.Factor.Rank));
        Assert.InRange(found.Report.Iterations, 0, 20);
        Assert.All(GramProblems.Distances(points, double.PositiveInfinity),
            at => Expect.Near(at.Value, found.Factor.Distance(at.Row, at.Column), 1e-6));
    }

    [Fact]
    public void AnImpossibleMatrixIsProvenSoWithMoreProcessesThanEntries() => Assert.All(
        ThreadJob.Library(5, job => job.CompleteGram(2, ShardOf([new(0, 0, 1), new(1, 1, 1), new(0, 1, 2)], job))),
        result => Assert.Equal(SolveStatus.PrimalInfeasible, result.Report.Status));

    [Fact]
    public void EntriesAreDealtEvenlyAndInOrderThoughOneProcessHasThemAll()
    {
        // More than one round carries.
        MatrixEntry[] all = [.. Enumerable.Range(0, 400_000).Select(k => new MatrixEntry(k / 100, k % 100, k))];
        MatrixEntry[][] dealt = ThreadJob.Run(4, collectives =>
            new DealtEntries(new(collectives), 4100, 100, collectives.Rank == 2 ? all : [], []).Entries);
        Assert.All(dealt, shard => Assert.Equal(100_000, shard.Length));
        Assert.True(all.SequenceEqual(dealt.SelectMany(shard => shard)));
    }

    [Theory]
    [InlineData(SolveStatus.Cancelled)]
    [InlineData(SolveStatus.TimeLimit)]
    [InlineData(SolveStatus.IterationLimit)]
    public void ALimitOnOneProcessStopsAllAtTheSamePoint(SolveStatus limit)
    {
        using var source = new CancellationTokenSource();
        SolveReport[] reports = ThreadJob.Library(3, job => job.Complete(60, 45, ShardOf(s_noisy, job), new()
        {
            Lambda = 3,
            Method = CompletionMethod.Factored,
            MaxIterations = limit == SolveStatus.IterationLimit ? 3 : null,
            TimeLimit = limit == SolveStatus.TimeLimit && job.Rank == 2 ? TimeSpan.FromTicks(1) : null,
            Progress = job.Rank == 1
                ? new Observer(progress => source.CancelIf(limit == SolveStatus.Cancelled && progress.Iteration >= 3))
                : null,
        }, job.Rank == 1 ? source.Token : default).Report with
        { Elapsed = default });
        Assert.Equal(limit, Assert.Single(reports.Distinct()).Status);
    }

    [Fact]
    public void AFailureOnOneProcessIsThrownOnAllAndTheJobGoesOn() => ThreadJob.Library(3, job =>
    {
        string Failure(Func<object> call) => Record.Exception(call).Message;
        Assert.Contains(
            "shard[0] is 1 at (9, 0)", Failure(() => job.CompleteGram(2, [new(job.Rank == 1 ? 9 : 0, 0, 1)])));
        Assert.Contains("conflict", Failure(() => job.Complete(2, 2, [new(0, 0, job.Rank)])));
        Assert.Contains("differ in the matrix's size", Failure(() => job.Complete(2 + job.Rank, 2, [])));
        Assert.Contains(
            "differ in their options", Failure(() => job.Complete(2, 2, [new(0, 0, 1)], new() { Lambda = job.Rank })));
        Assert.Contains("3 parts", Failure(() => job.LocatePoints(6, [new(2 * job.Rank, (2 * job.Rank) + 1, 1)])));
        Assert.Contains("observer", Failure(() => job.Complete(60, 45, ShardOf(s_noisy, job), new()
        {
            Progress = job.Rank == 2 ? new Observer(_ => throw new FormatException("observer")) : null,
        })));
        Expect.Near(4, job.CompleteGram(1, [new(0, 0, 4)]).Factor[0, 0]);
        return 0;
    });

    [Fact]
    public void AProcessThatLeavesDoesNotKeepTheOthersWaiting() => Assert.Equal(
        "Process 1 has left the job.",
        ThreadJob.Library(2, job => job.Rank == 1 ? null : Record.Exception(() => job.Complete(2, 2, [])))[0]!.Message);

    private static MatrixEntry[] ShardOf(MatrixEntry[] entries, MpiJob job) =>
        [.. entries.Where((_, k) => k % job.Size == job.Rank)];

    private static void AssertSame(CompletionResult alone, CompletionResult[] shared)
    {
        static double[,] Table(CompletionResult result) => Dense.Of(61, 45, result.Model.Predict);
        Assert.Equal(
            (SolveStatus.Optimal, alone.Report.Method, alone.Model.Rank),
            (shared[0].Report.Status, shared[0].Report.Method, shared[0].Model.Rank));
        Expect.Near(alone.Report.Objective, shared[0].Report.Objective, 2e-6);
        Expect.Small(Table(shared[0]).DistanceTo(Table(alone)) / Table(alone).Norm(), 2e-5);
        Assert.All(shared, result => Assert.Equal(Table(shared[0]).Flat(), Table(result).Flat()));
    }
}
