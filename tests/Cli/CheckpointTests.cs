namespace NativeSdp.Tests;

public sealed class CheckpointTests : IDisposable
{
    private static readonly string s_prices = Repository.File("samples/prices.csv");
    private static readonly byte[] s_stored =
        File.ReadAllBytes(Repository.File("tests/Formats/Stored/checkpoint-1.bin"));

    private readonly Scratch _files = new();

    private string State => _files["state"];

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData(0.5, 0, "factored", 0)]
    [InlineData(0.5, 0, "adm", 0)]
    [InlineData(0.2, 0.2, "factored", 0, 1e-3)]
    [InlineData(0.2, 0.2, "auto", 0)]
    [InlineData(0.5, 0.2, "factored", 1)]
    [InlineData(0.5, 0.2, "adm", 1)]
    [InlineData(0.5, 0.2, "factored", double.NaN)]
    public void EveryCheckpointLeadsToTheSameAnswer(
        double share, double noise, string method, double lambda, double tolerance = 1e-6)
    {
        var problem = CompletionProblem.FromEntries(60, 45, Planted.Ratings(share, noise).Entries);
        var owner = CheckpointOwner.Of(problem, lambda);
        var store = new Recorder(owner);
        CompletionResult Solve(ICheckpointStore? checkpoints, byte[]? from) => ShardedSolve.Complete(problem, new()
        {
            Method = Enum.Parse<CompletionMethod>(method, ignoreCase: true),
            Lambda = double.IsNaN(lambda) ? 0 : lambda,
            Tolerance = tolerance,
            Checkpoints = checkpoints,
            Resumed = from is null ? null : CheckpointFile.Load(new MemoryStream(from), "state", owner),
        }, double.IsNaN(lambda), default);
        (CompletionResult plain, CompletionResult watched) = (Solve(null, null), Solve(store, null));
        Assert.Equal(plain.Report with { Elapsed = default }, watched.Report with { Elapsed = default });

        CompletionResult[] resumed =
            [.. Enumerable.Range(0, 5).Select(k => Solve(null, store.Saved[k * (store.Saved.Count - 1) / 4]))];
        Assert.All(resumed, result =>
        {
            Assert.Equal((SolveStatus.Optimal, plain.Model.Lambda), (result.Report.Status, result.Model.Lambda));
            Expect.Near(plain.Report.Objective, result.Report.Objective, 3 * tolerance);
        });
        Assert.InRange(resumed[^1].Report.Iterations, 0, plain.Report.Iterations - 1);
    }

    [Theory]
    [InlineData("0", 0)]
    [InlineData("auto", 0.2)]
    public void AStoppedRunIsResumedOnAnotherNumberOfProcesses(string lambda, double noise)
    {
        string input = _files.Write("in.csv", Planted.Triples(Planted.Ratings(noise: noise).Entries));
        string[] run = ["complete", input, "--lambda", lambda, "--json", "--checkpoint", State];
        Command stopped = ThreadJob.Nsdp(2, [.. run, "--max-iterations", "3"]);
        Assert.Equal("iteration-limit", stopped.Status);
        Assert.InRange(stopped["rank"], 1, 45);
        Command.Run(run).AssertRefused("holds an unfinished run. Add --resume");
        Command resumed = ThreadJob.Nsdp(3, [.. run, "--resume", "--out", _files["resumed.csv"]]);
        Assert.Equal(true, (bool?)resumed.Json["resumed"]);

        // A finished checkpoint may be replaced.
        Assert.Equal(false, (bool?)Command.Run([.. run, "--out", _files["whole.csv"]]).Json["resumed"]);
        Planted.AssertSameTable(_files["whole.csv"], _files["resumed.csv"]);
    }

    [Theory]
    [InlineData("entries", GramMethod.Auto)]
    [InlineData("entries", GramMethod.GaussNewton)]
    [InlineData("entries", GramMethod.AfpcBb)]
    [InlineData("scarce", GramMethod.Auto)]
    [InlineData("distances", GramMethod.Auto)]
    [InlineData("penalty", GramMethod.Auto)]
    [InlineData("penalty", GramMethod.AfpcBb)]
    [InlineData("noise", GramMethod.Auto)]
    public void EveryCheckpointOfAGramCompletionLeadsToTheSameAnswer(string kind, GramMethod method)
    {
        var random = new Random(1);
        GramProblem problem = kind == "distances"
            ? GramProblem.FromDistances(40, GramProblems.Distances(random.Matrix(40, 4), reach: 3))
            : GramProblem.FromEntries(40, random.Sample(random.Planted(40, 4), kind == "scarce" ? 0.28 : 0.6));
        var options = new GramOptions
        {
            Method = method,
            Penalty = kind == "penalty" ? 0.1 : null,
            NoiseBound = kind == "noise" ? 1 : null,
        };
        var owner = CheckpointOwner.Of(problem, options);
        var store = new Recorder(owner);
        GramResult plain = GramCompletion.Solve(problem, options);
        Assert.Equal(plain.Report with { Elapsed = default },
            GramCompletion.Solve(problem, options with { Checkpoints = store }).Report with { Elapsed = default });

        Checkpoint[] saved = [.. Enumerable.Range(0, 9).Select(k =>
            CheckpointFile.Load(new MemoryStream(store.Saved[k * (store.Saved.Count - 1) / 8]), "state", owner))];
        SolveReport[] resumed =
            [.. saved.Select(from => GramCompletion.Solve(problem, options with { Resumed = from }).Report)];
        Assert.Equal(kind is "scarce" or "distances", saved.Any(from => from.Best is not null));
        Assert.All(resumed, report =>
        {
            // The fixed point methods stop at the first fit, which may have a spare column.
            Assert.Equal(SolveStatus.Optimal, report.Status);
            Assert.InRange(report.Rank!.Value, 4, plain.Report.Rank!.Value);
            Expect.Near(plain.Report.Objective, report.Objective, 1e-5);
        });
        Assert.InRange(resumed[^2].Iterations, 0, plain.Report.Iterations - 1);
    }

    [Fact]
    public void AStoppedGramCompletionIsResumedOnlyAsItWasAsked()
    {
        var random = new Random(1);
        string input = _files.Write("in.csv", Planted.Triples(random.Sample(random.Planted(40, 3), 0.6)));
        string[] run = ["gram", input, "--json", "--checkpoint", State];
        Assert.Equal("iteration-limit", ThreadJob.Nsdp(2, [.. run, "--max-iterations", "8"]).Status);
        Command.Run(run).AssertRefused("holds an unfinished run. Add --resume");
        Command.Run([.. run, "--resume", "--rank", "2"]).AssertRefused("a run with another --distances, --rank");
        Command.Run("complete", input, "--checkpoint", State, "--resume").AssertRefused("a Gram matrix of order 40");
        (Command resumed, Command whole) = (ThreadJob.Nsdp(3, [.. run, "--resume"]), Command.Run(run));
        Assert.Equal((true, false), ((bool?)resumed.Json["resumed"], (bool?)whole.Json["resumed"]));
        Assert.Equal(("optimal", 3), (resumed.Status, resumed["rank"]));
        Expect.Near(whole["objective"], resumed["objective"]);
        Assert.InRange(resumed["iterations"], 1, whole["iterations"] - 1);
    }

    [Fact]
    public void VersionOneStaysReadable()
    {
        File.WriteAllBytes(State, s_stored);
        Command run = Command.Run("complete", s_prices, "--checkpoint", State, "--resume", "--out", _files["out.csv"]);
        Assert.Equal((0, ""), (run.Code, run.Error));
        Expect.Near(6, Planted.Numbers(_files["out.csv"])[2, 1]);
    }

    [Theory]
    [InlineData("walk", "complete", "tests/Formats/Stored/ratings.csv", "--lambda", "auto")]
    [InlineData("gram", "gram", "samples/cube.txt", "--distances", "--method", "gauss-newton")]
    public void UnfinishedRunsOfVersionOneResume(string kind, string command, string input, params string[] flags)
    {
        File.Copy(Repository.File($"tests/Formats/Stored/checkpoint-1-{kind}.bin"), State);
        string[] run = [command, Repository.File(input), "--json", .. flags];
        Command resumed = Command.Run([.. run, "--checkpoint", State, "--resume"]);
        Assert.Equal(("optimal", true), (resumed.Status, (bool?)resumed.Json["resumed"]));
        Expect.Near(Command.Run(run)["objective"], resumed["objective"]);
    }

    [Fact]
    public void EveryCutAndEveryChangedByteIsDetected()
    {
        using var lines = new LineReader(s_prices);
        var owner = CheckpointOwner.Of(
            MatrixReader.Read(lines, Layout.Auto, symmetric: false).ToCompletion("", Shards.Whole), 0);
        Checkpoint Load(byte[] bytes) => CheckpointFile.Load(new MemoryStream(bytes), "state", owner);
        Assert.Equal(1, Load(s_stored).Factor.Rank);
        for (int k = 0; k < s_stored.Length; k++)
        {
            Assert.Throws<InputException>(
                () => Load([.. s_stored[..k], (byte)(s_stored[k] ^ 2), .. s_stored[(k + 1)..]]));
            Assert.Throws<InputException>(() => Load(s_stored[..k]));
        }
    }

    [Fact]
    public void ACheckpointOfAnotherProblemIsRefusedAndKept()
    {
        Command Resume(string input, params string[] more) =>
            Command.Run(["complete", _files.Write("in.csv", input), "--checkpoint", State, "--resume", .. more]);
        Assert.Contains("starts from the beginning", Resume("a,x,3\nb,y,2\na,y,0").Error);
        byte[] kept = File.ReadAllBytes(State);
        Resume("a,x,3\nb,y,2").AssertRefused("it is of 3 entries of a 2 x 2 matrix, and the input has 2 entries");
        Resume("a,x,3\nb,y,2.000000001\na,y,0").AssertRefused("places or values differ");
        Resume("a,x,3\nb,y,2\nb,x,0").AssertRefused("places or values differ");
        Resume("a,x,3\nb,y,2\na,y,0", "--lambda", "auto").AssertRefused("with no lambda, and this one has lambda auto");
        Resume("a,x,3\nb,y,2\na,y,0", "--max-rank", "1").AssertRefused("The checkpoint has rank 2");
        ThreadJob.Nsdp(2, "complete", s_prices, "--checkpoint", State, "--resume")
            .AssertRefused("belongs to other data");
        Assert.Equal(kept, File.ReadAllBytes(State));
    }

    [Fact]
    public void NoOtherFileIsReplaced()
    {
        Command.Run("complete", s_prices, "--checkpoint", _files.Write("notes", "Not a checkpoint."))
            .AssertRefused("this is not a checkpoint file");
        Command.Run("complete", s_prices, "--checkpoint", s_prices).AssertRefused("--checkpoint would replace");
        Command.Run("complete", s_prices, "--checkpoint", State, "--out", State).AssertRefused("would replace");
        Command.Run("complete", s_prices, "--checkpoint", State, "--save", State).AssertRefused("would replace");
        Command.Run("complete", s_prices, "--resume").AssertRefused("--resume needs --checkpoint");
    }

    private sealed class Recorder(CheckpointOwner owner) : ICheckpointStore
    {
        public List<byte[]> Saved { get; } = [];

        public bool IsDue => true;

        public void Save(Checkpoint checkpoint)
        {
            using var stream = new MemoryStream();
            CheckpointFile.Save(checkpoint, owner, stream);
            Saved.Add(stream.ToArray());
        }
    }
}
