using System.IO.Compression;
using System.Text;

namespace NativeSdp.Tests;

public sealed class ShardedInputTests : IDisposable
{
    private const string Banner = "%%MatrixMarket matrix coordinate real general\n";
    private static readonly MatrixEntry[] s_entries = Planted.Ratings().Entries;
    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("", 1)]
    [InlineData("", 3)]
    [InlineData("é", 4)]
    public void ShardsAreReadAsTheirConcatenation(string prefix, int size) => AssertSameAsAlone(
        size, _files.Write("all.csv", Planted.Triples(s_entries, prefix)), _files.WriteShards(s_entries, size, prefix));

    [Fact]
    public void ShardsMayOverlapOrBeTinyOrEmpty()
    {
        string[] texts = [Planted.Triples(s_entries[..1]), "", Planted.Triples(s_entries), "row;column;value\n"];
        AssertSameAsAlone(4, _files.Write("all.csv", string.Concat(texts[..3])), WriteShards(texts));
    }

    [Fact]
    public void OneFileIsSplitWhateverItsEncoding()
    {
        string text = "Ratings\nwho,what,value\n\n# none\nnew,u3,NA\n"
            + Planted.Triples(s_entries, "u").Replace("7\n", "7\r\n\n");
        using (var packed = new GZipStream(File.Create(_files["all.gz"]), CompressionMode.Compress))
        {
            packed.Write(Encoding.Unicode.GetBytes(text));
        }

        AssertSameAsAlone(3, _files["all.gz"]);
    }

    [Fact]
    public void ALastColumnOfWordsDoesNotHideTheHeader()
    {
        string text = "row,column,value,remark\n" + Planted.Triples(s_entries).Replace("\n", ",checked\n");
        AssertSameAsAlone(2, _files.Write("all.csv", text));
    }

    [Fact]
    public void TablesAndMatrixMarketAreSharedToo()
    {
        string Market(MatrixEntry[] some) => $"{Banner}60 45 {some.Length}\n{Planted.Triples(some).Replace(',', ' ')}";
        AssertSameAsAlone(2, Repository.File("samples/prices.csv"));
        AssertSameAsAlone(3, _files.Write("all.mtx", Market(s_entries)));
        AssertSameAsAlone(2, _files["all.mtx"], WriteShards(Market(s_entries[..99]), Market(s_entries[99..])));
        AssertSameAsAlone(2, _files.Write("array.mtx", "%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n5\n"));
    }

    [Theory]
    [InlineData("complete", "part-1.csv, line 2: the value is 'x'", "1,1,1\n", "1,2,1\n2,2,x\n")]
    [InlineData("complete", "part-1.csv, line 1: the values conflict", "1,1,1\n2,2,1\n", "2,2,3\n")]
    [InlineData("gram", "is 1 on line 2 of ", "a,a,1\na,b,1\n", "b,a,3\n")]
    [InlineData("gram", "part-0.csv, line 2: the diagonal entry ('b', 'b') is -1", "a,a,1\nb,b,-1\n", "a,b,0\n")]
    [InlineData("gram", "part-1.csv: there is no such file", "a,a,1\n")]
    [InlineData("gram", "part-2.csv: this shard would be left out", "a,a,1\n", "a,a,1\n", "a,a,1\n")]
    [InlineData("complete", "the files hold no values", "", "a,b,NA\n")]
    [InlineData("complete", "part-1.csv: a shard must be triples", "1,1,1\n", "1,2,3,4\n5,6,7,8\n")]
    [InlineData("complete", "this shard is triples", "1,1,1\n", Banner + "2 2 1\n1 1 1\n")]
    [InlineData("complete", "this shard is 2 x 3", Banner + "2 2 1\n1 1 1\n", Banner + "2 3 1\n1 1 1\n")]
    public void BadShardsAreNamedOnceAndNothingIsWritten(string command, string cause, params string[] texts)
    {
        ThreadJob.Nsdp(2, command, WriteShards(texts), "--out", _files["out.csv"]).AssertRefused(cause);
        Assert.Equal(texts.Length, _files.FileCount);
    }

    [Fact]
    public void TheFirstBadLineOfOneFileIsNamed() =>
        ThreadJob.Nsdp(3, "complete", _files.Write("in.csv", Planted.Triples(s_entries[..10]) + "1,1,x\n1,2,y\n"))
            .AssertRefused("line 11: the value is 'x'");

    [Fact]
    public void AWarningAboutAnyShardIsShown() => Assert.Contains(
        "part-1.csv: only the first three of 4 columns",
        ThreadJob.Nsdp(2, "complete", WriteShards("a,b,1\n", "row,column,value,day\nb,b,2,7\n")).Error);

    [Fact]
    public void WhatCannotRunDistributedIsRefused()
    {
        string pattern = WriteShards("a,b,1\n", "c,d,1\n");
        ThreadJob.Nsdp(2, "gram", pattern, "--distances").AssertRefused("no chain of distances joins 'a' to 'c'");
        ThreadJob.Nsdp(2, "complete", pattern, "--out", _files["part-1.csv"]).AssertRefused("--out would replace");
        ThreadJob.Nsdp(2, "complete", pattern, "--save", _files["part-1.csv"]).AssertRefused("--save would replace");
        ThreadJob.Nsdp(2, "complete", pattern, "--out", _files["no/out.csv"]).AssertRefused("does not exist");
        ThreadJob.Nsdp(2, "complete", Repository.File("tests/Formats/Stored/model-1.bin")).AssertRefused("saved model");
        Command.Run("complete", pattern).AssertRefused("needs --distributed");
        Command.Run("nearest", pattern, "--distributed").AssertRefused("no option --distributed");
    }

    private string WriteShards(params string[] texts)
    {
        foreach ((int rank, string text) in texts.Index())
        {
            _files.Write($"part-{rank}.csv", text);
        }

        return _files["part-{rank}.csv"];
    }

    private void AssertSameAsAlone(int size, string whole, string? sharded = null)
    {
        Command alone = Command.Run("complete", whole, "--quiet", "--out", _files["alone.csv"]);
        Command shared = ThreadJob.Nsdp(size, "complete", sharded ?? whole, "--quiet", $"--out={_files["shared.csv"]}");
        Assert.Equal((0, 0, alone.Error), (alone.Code, shared.Code, shared.Error));
        Planted.AssertSameTable(_files["alone.csv"], _files["shared.csv"]);
    }
}
