namespace NativeSdp.Tests;

public sealed class LinearCommandTests : IDisposable
{
    private static readonly string s_sample = Repository.File("samples/petersen-theta.dat-s");
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void ASolutionIsWrittenAndServesAsAStart()
    {
        Command cold = Command.Run("solve", s_sample, "--json", "--out", _scratch["x"], "--method", "linearized-adm");
        Assert.Equal(
            (0, "optimal", "linearized-adm", ""), (cold.Code, cold.Status, (string)cold.Json["method"]!, cold.Error));
        Expect.Near(4, cold["objective"]);
        Assert.All(["primalResidual", "dualResidual", "gap"], key => Expect.Small(cold[key], 1e-6));
        Command warm = Command.Run("solve", s_sample, "--json", "--start", _scratch["x"], "--out", _scratch["x"]);
        Assert.InRange(warm["iterations"], 0, cold["iterations"] / 3);
    }

    [Fact]
    public void AFactorIsWrittenAndServesAsAStart()
    {
        Command cold = Command.Run("solve", s_sample, "--json", "--factor", _scratch["r"], "--method", "low-rank");
        Expect.Near(4, cold["objective"]);
        Command warm = Command.Run("solve", s_sample, "--json", "--start", _scratch["r"], "--factor", _scratch["r"]);
        Assert.Equal((0, true), (warm.Code, (bool)warm.Json["warmStart"]!));
        Assert.Contains("interior-point", (string)warm.Json["reason"]!);
        Assert.Equal(2, Command.Run("solve", s_sample, "--factor", s_sample).Code);
        Command bounded = Command.Run("relax", "biq", _scratch.Write("q", "2 1\n1 2 -1\n"), "--method", "low-rank");
        Assert.Equal((2, true), (bounded.Code, bounded.Error.Contains("no bounds")));
    }

    [Theory]
    [InlineData("1\n1\n1\n-1\n1 1 1 1 1\n", "dual-infeasible")]
    [InlineData("1\n1\n-2\n1\n0 1 1 1 1\n1 1 2 2 1\n", "primal-infeasible")]
    public void StatusesFollowSdpasConvention(string text, string status)
    {
        Command run = Command.Run("solve", _scratch.Write("p.dat-s", text), "--json");
        Assert.Equal((1, status, null), (run.Code, run.Status, run.Json["objective"]));
    }

    [Fact]
    public void ALimitGivesExitCodeThreeAndStillAPoint()
    {
        Command run = Command.Run("solve", s_sample, "--max-iterations", "2", "--out", _scratch["x"]);
        Assert.Equal((3, true), (run.Code, File.Exists(_scratch["x"])));
        Assert.Matches("status +iteration-limit", run.Out);
    }

    [Theory]
    [InlineData("maxcut", 12.5, 12)]
    [InlineData("theta", 4, 4)]
    public void RelaxGivesABoundAndAnAssignment(string kind, double value, double optimum)
    {
        Command run =
            Command.Run("relax", kind, Repository.File("samples/petersen.txt"), "--json", "--out", _scratch["x"]);
        Assert.InRange(run["bound"], value, value + 1e-3);
        Assert.Equal((optimum, 10), (run["rounded"], File.ReadAllLines(_scratch["x"]).Length));
    }

    [Theory]
    [InlineData("--tolerance nan", "--tolerance is 'nan'")]
    [InlineData("--threads 0", "--threads is '0'")]
    [InlineData("--time-limit -1", "a positive number")]
    [InlineData("--method simplex", "one of auto, adm")]
    [InlineData("--frobnicate", "no option --frobnicate")]
    [InlineData("--start absent.sol", "absent.sol: there is no such file")]
    [InlineData("--out absent/x", "its folder does not exist")]
    public void BadUsageGetsOneMessage(string flags, string cause) =>
        Command.Run(["solve", s_sample, .. flags.Split(' ')]).AssertRefused(cause);

    [Fact]
    public void BadInputTouchesNoFile()
    {
        (string input, string output) = (_scratch.Write("p.dat-s", "1\n1\n2\n1\n1 1 1"), _scratch.Write("x", "kept"));
        Command.Run("solve", input, "--out", output, "--json").AssertRefused("p.dat-s, line 5");
        Command.Run("solve", input, "--out", input).AssertRefused("--out would replace");
        Assert.Equal(("kept", 2), (File.ReadAllText(output), _scratch.FileCount));
    }

    [Fact]
    public void TheExecutableReadsGzipFromAPipeInAnyLocale() =>
        Expect.Near(4, Command.Shell(
            $"gzip < '{s_sample}' | LC_ALL=de_DE.UTF-8 nsdp solve - --json --tolerance 0.5e-6")["objective"]);

    [Fact]
    public void AnInterruptStillReportsAndWritesTheBestPoint()
    {
        Sdpa.WriteProblem(new MaxCut(Problems.Graph(new(1), 300, 0.1, () => 1)).Problem, _scratch["p.dat-s"]);

        // The first line of progress shows that the solve has begun.
        Command run = Command.Shell(
            $"cd '{_scratch[""]}'; mkfifo err; set -m; nsdp solve p.dat-s --method adm --tolerance 1e-300 --json "
            + $"--out x 2>err & " +
            "exec 3<err; read -r <&3; kill -INT $!; wait $!");
        Assert.Equal((3, "cancelled", true), (run.Code, run.Status, File.Exists(_scratch["x"])));
    }

    [PublicDataTheory]
    [InlineData("solve", "sdpa/sdpa_example1.dat", -41.9)]
    [InlineData("solve", "sdpa/sdpa_example1.dat-s", -41.9)]
    [InlineData("solve", "sdplib/theta1.dat-s", 23)]
    [InlineData("solve", "sdplib/mcp100.dat-s", 226.1574)]
    [InlineData("relax biq", "biqmac/be100.1.sparse", -20021.32)]
    [InlineData("relax biq --weak", "biqmac/be100.1.sparse", -20441.9)]
    [InlineData("relax fap", "fap/fap08.dat", 2.43629)]
    public void PublishedValuesAreReached(string command, string file, double value) =>
        Expect.Near(value, Command.Run([.. command.Split(' '), Repository.Public(file), "--json"])["objective"]);

    [PublicDataTheory]
    [InlineData("infp1", "primal-infeasible")]
    [InlineData("infd1", "dual-infeasible")]
    public void SdplibsInfeasibleProblemsAreNamed(string name, string status) =>
        Assert.Equal(status, Command.Run("solve", Repository.Public($"sdplib/{name}.dat-s"), "--json").Status);
}
