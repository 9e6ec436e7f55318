using System.Text;

namespace NativeSdp.Tests;

public sealed class SdpaTests
{
    private const string Header = "1\n2\n2 -1\n3\n", Clean = Header + "0 1 1 2 -0.5\n1 1 1 1 1\n1 2 1 1 2\n";

    [Theory]
    [InlineData(
        "\"title\"\n* note\n1 = mDIM\n2 = nBLOCK\n(2, -1) = bLOCKsTRUCT\n{3.0}\n1,2,1,1,2 * last\n\n"
        + "0 1 2 1 \u22125.0D-01\n1\t1\t1\t1\t+1")]
    [InlineData(Clean + "0 1 2 1 -0.5\n")]
    [InlineData("1 constraints\n2 blocks\n2\n-1\n3\n{ { {0, -.5}, {-.5, 0} } {0} }\n{ { {1, 0},\n{0, 0} }\n{2} }")]
    [InlineData(Header + "0 -.5\n-.5 0\n0\n1 0\n0 0\n2\n")]
    public void OtherSpellingsGiveTheSameProblem(string text) =>
        Assert.Equal(Clean, Write(Read(text), SdpaForm.Sparse));

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData(Header + "1 1 1 1 NaN", "line 5: the value is 'NaN', which is not a finite number")]
    [InlineData(Header + "1 1 1 1 1e999", "not a finite number")]
    [InlineData("1\n1\n2\n-inf\n", "line 4: a right side is '-inf'")]
    [InlineData(Header + "1 1 1 3 1", "the column is 3, and must be from 1 to 2")]
    [InlineData(Header + "1 3 1 1 1", "the block number is 3")]
    [InlineData(Header + "2 1 1 1 1", "the matrix number is 2")]
    [InlineData(Header + "1 1 1.5 1 1", "not a whole number")]
    [InlineData("1\n1\n-2\n1\n1 1 1 2 1", "block 1 is diagonal")]
    [InlineData(Clean + "1 1 2", "line 8: an entry needs five numbers")]
    [InlineData(Clean + "1 1 2 2 1 7", "'7' follows")]
    [InlineData(Clean + "0 1 2 1 4", "line 8: entry (1, 2) of matrix 0, block 1 is 4 here and -0.5 on line 5")]
    [InlineData(Clean + "*INTEGER\n*1", "integer variables")]
    [InlineData("5\n1\n2\n1 1 1 1 1\n1 1 1 1 1\n", "no entry for matrices 2 to 5: it is cut off")]
    [InlineData("90000000\n1\n2\n1 2", "ends before all right sides")]
    [InlineData("99999999999999\n1\n2\n", "the number of constraints is 99999999999999")]
    [InlineData("1\n9000000\n2\n", "ends before all block sizes")]
    [InlineData("1\n1\n2000000000\n1\n", "a block size is 2000000000")]
    [InlineData("1\n2\n40000 40000\n1\n", "the limit is")]
    [InlineData("1\n1\n0\n1\n", "a block size is 0")]
    [InlineData("2\n1\n2\n1\n0 1 1 1 1\n", "promises 2 right sides")]
    [InlineData(Header + "{0 1}\n{2 0}", "not symmetric")]
    [InlineData(Header + "{0 1}\n{1 0}", "ends before dense matrix 0")]
    public void BadInputIsNamed(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message);

    [Theory]
    [InlineData(SdpaForm.Sparse)]
    [InlineData(SdpaForm.Dense)]
    public void AnyProblemIsWrittenAsAnEquivalentOne(SdpaForm form) => Expect.ForSeeds(4, random =>
    {
        LinearProblem problem = Problems.Mixed(random);
        problem.AddConstraint([], Relation.Equal, 0);
        string text = Write(problem, form);
        Assert.Equal(text, Write(Read(text), form));
        Expect.Near(-problem.Sign * LinearSdp.Solve(problem).Report.Objective,
            LinearSdp.Solve(Read(text)).Report.Objective, 1e-4);
    });

    [Fact]
    public void ASolutionComesBackWhole()
    {
        using var scratch = new Scratch();
        LinearProblem problem = Problems.Mixed(new(1));
        Sdpa.WriteSolution(LinearSdp.Solve(problem).Solution, scratch["a"]);
        Optimality.AssertOptimal(
            problem, LinearSdp.Solve(problem) with { Solution = Sdpa.ReadSolution(problem, scratch["a"]) });
        Assert.Contains(
            "9 multipliers", Assert.Throws<InputException>(() => Sdpa.ReadSolution(Read(Clean), scratch["a"])).Message);
    }

    [Fact]
    public void AStoredSolutionWithBoundsStaysReadable()
    {
        LinearProblem problem = Read(Clean);
        problem.SetBounds(0, -1);
        using var file = new MemoryStream("0.5\n1 1 1 2 0.25\n2 1 1 1 3\n2 2 1 1 4\n3 1 1 2 0.125\n"u8.ToArray());
        LinearSolution read = Sdpa.ReadSolution(problem, file);
        Assert.Equal([0.5, 0.25, 3, 4, 0.125],
            new[] { read.Y[0], read.S[0, 1, 0], read.X[0, 0], read.X[1, 0], read.Z[0, 1, 0] });
    }

    private static LinearProblem Read(string text) => Sdpa.ReadProblem(new MemoryStream(Encoding.UTF8.GetBytes(text)));

    private static string Write(LinearProblem problem, SdpaForm form)
    {
        using var stream = new MemoryStream();
        Sdpa.WriteProblem(problem, stream, form);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
