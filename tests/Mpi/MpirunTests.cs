namespace NativeSdp.Tests;

/// <summary>The built command under Open MPI, on this machine's loopback interface alone.</summary>
public sealed class MpirunTests : IDisposable
{
    // More processes than cores must yield while they wait. hwloc would otherwise look for displays.
    private const string Loopback = """
        export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 HWLOC_COMPONENTS=-gl TERM=xterm
        export OMPI_MCA_plm=isolated OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,tcp
        export OMPI_MCA_btl_tcp_if_include=lo OMPI_MCA_mpi_yield_when_idle=1
        mpi() { timeout 120 mpirun --host localhost --oversubscribe --bind-to none -n "$@"; }
        # Each process leaves its id in pid-RANK, and its parent's in pid-mpirun.
        known() { mpi "$1" bash -c 'echo $$ >pid-$OMPI_COMM_WORLD_RANK; echo $PPID >pid-mpirun; exec "$@"' - "${@:2}"; }
        await() { while [[ ! -s $1 ]] && kill -0 $! 2>/dev/null; do sleep 0.01; done; }
        """;

    private static readonly Lazy<Command> s_setUp = new(() => Command.Shell(
        "[[ -f artifacts/nsdp/libnativesdp_mpi.so ]] && command -v mpirun || build/mpi"));

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void ShardsOfAGramMatrixGiveTheSingleProcessAnswer(int size)
    {
        var random = new Random(4);
        double[,] matrix = random.Planted(60, 3);
        MatrixEntry[] entries = random.Sample(matrix, 0.5);
        _files.WriteShards(entries, size);
        Command alone = Command.Run("gram", _files.Write("all.csv", Planted.Triples(entries)), "--json");
        Command shared = Run($"mpi {size} nsdp gram 'part-{{rank}}.csv' --distributed --json --out factor.csv");
        Assert.Equal((0, "optimal", 3), (shared.Code, shared.Status, shared["rank"]));
        Expect.Near(alone["objective"], shared["objective"], 1e-6);
        double[,] factor = Planted.Numbers(_files["factor.csv"]);
        Expect.Small(factor.Times(factor.Transpose()).DistanceTo(matrix) / matrix.Norm(), 1e-6);
    }

    [Theory]
    [InlineData(1, "all.csv")]
    [InlineData(2, "- <all.csv")]
    [InlineData(4, "all.csv")]
    public void OneFileOfRatingsGivesTheSingleProcessAnswer(int size, string input)
    {
        Command alone = CompleteAlone();
        Command shared = Run($"mpi {size} nsdp complete {input} --lambda 3 --distributed --json --out shared.csv");
        Assert.Equal((0, "optimal"), (shared.Code, shared.Status));
        Expect.Near(alone["objective"], shared["objective"], 1e-6);
        Planted.AssertSameTable(_files["alone.csv"], _files["shared.csv"]);
    }

    [Fact]
    public void ABadLineInOneShardEndsTheJob()
    {
        _files.WriteShards(Planted.Ratings().Entries[..400], 4);
        File.AppendAllText(_files["part-2.csv"], "7,7,seven\n");
        Command run = Run("mpi 4 nsdp complete 'part-{rank}.csv' --distributed --out out.csv");
        Assert.Equal((2, "", 4), (run.Code, run.Out, _files.FileCount));
        Assert.StartsWith(
            "nsdp: part-2.csv, line 102: the value is 'seven'",
            Assert.Single(run.Error.Split('\n'), line => line.StartsWith("nsdp:", StringComparison.Ordinal)));
    }

    [Fact]
    public void AKilledProcessEndsTheJobAndAResumedOneReachesTheAnswer()
    {
        // Nobody reads the pipe, so the first job cannot end before it is killed.
        const string Complete = "nsdp complete all.csv --lambda 3 --distributed --checkpoint state --out out.csv";
        Command alone = CompleteAlone();
        Command killed =
            Run($"mkfifo pipe; known 2 {Complete} --save pipe & await state; kill -KILL $(<pid-1); wait $!");
        Assert.Equal((137, ""), (killed.Code, killed.Out));
        Assert.Matches("rank 1 .* signal 9", killed.Error);
        Assert.False(File.Exists(_files["out.csv"]));

        Command resumed = Run($"mpi 4 {Complete} --resume --json");
        Assert.Equal((0, true), (resumed.Code, (bool)resumed.Json["resumed"]!));
        Expect.Near(alone["objective"], resumed["objective"], 1e-6);
        Planted.AssertSameTable(_files["alone.csv"], _files["out.csv"]);
        Assert.Empty(Directory.GetFiles(_files[""], ".nsdp-*"));
    }

    [Theory]
    [InlineData("kill -TERM $(<pid-1)")]
    [InlineData("kill -USR1 $(<pid-mpirun)")]
    public void ASignalStopsAllWithTheBestPoint(string signal)
    {
        // An exact fit to noise takes hundreds of iterations.
        _files.Write("all.csv", Planted.Triples(CompletionTests.Sample(new(5), new double[300, 300], 0.1, noise: 1)));
        Command run = Run($"""
            known 2 nsdp complete all.csv --tolerance 1e-14 --distributed --checkpoint state --out out.csv --json &
            await state; {signal}; wait $!
            """);
        Assert.Equal((3, "cancelled"), (run.Code, run.Status));
        Assert.InRange(run["rank"], 1, 300);
        Assert.Equal(301, File.ReadAllLines(_files["out.csv"]).Length);
    }

    [Fact]
    public void WithoutMpiTheCommandSaysWhatToInstall() => Command.Shell(
            $"NATIVESDP_MPI_LIBRARY={_files["absent.so"]} nsdp gram samples/similarities.csv --distributed")
        .AssertRefused("install openmpi-bin and libopenmpi-dev");

    private Command CompleteAlone() => Command.Run(
        "complete", _files.Write("all.csv", Planted.Triples(Planted.Ratings(noise: 0.2).Entries, "u")), "--lambda", "3",
        "--json", "--out", _files["alone.csv"]);

    private Command Run(string script)
    {
        Assert.True(s_setUp.Value.Code == 0, s_setUp.Value.Error);
        return Command.Shell($"cd '{_files[""]}'\n{Loopback}\n{script}");
    }
}
