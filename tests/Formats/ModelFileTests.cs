namespace NativeSdp.Tests;

public sealed class ModelFileTests
{
    private static readonly byte[] s_stored = File.ReadAllBytes(Repository.File("tests/Formats/Stored/model-1.bin"));

    [Fact]
    public void VersionOneStaysReadable()
    {
        CompletionModel model = ModelFile.Load(new MemoryStream(s_stored));
        Assert.Equal(("Cy", "pears", 1), (model.RowLabels![2], model.ColumnLabels![1], model.Rank));
        Expect.Near(6, model.Predict(2, 1));

        // As predicted when the file was written.
        model = ModelFile.Load(Repository.File("tests/Formats/Stored/model-1-offsets.bin"));
        double Predict(string row, string column) =>
            model.Predict(model.RowLabels!.ToList().IndexOf(row), model.ColumnLabels!.ToList().IndexOf(column));
        Expect.Near(3.0423143372334134, Predict("u0", "m0"), 1e-12);
        Expect.Near(4.021428023406446, Predict("u13", "m3"), 1e-12);
    }

    [Fact]
    public void AModelComesBackWhole()
    {
        var random = new Random(1);
        CompletionModel model = MatrixCompletion.SolveWithValidation(CompletionProblem.FromEntries(
            31, 20, CompletionTests.Sample(random,
            CompletionTests.LowRank(random, 30, 20, 2).Plus(1, Dense.Of(30, 20, (i, _) => i)), 0.7, 0.1))).Model;
        model.ColumnLabels = [.. Enumerable.Range(0, 20).Select(k => new string('é', k))];
        using var stream = new MemoryStream();
        ModelFile.Save(model, stream);
        CompletionModel loaded = ModelFile.Load(new MemoryStream(stream.ToArray()));
        (double[] before, double[] after) = (new double[20], new double[20]);
        model.FoldIn([1, 5], [3, 4], before);
        loaded.FoldIn([1, 5], [3, 4], after);
        Assert.Equal([.. Dense.Of(31, 20, model.Predict).Flat(), .. before],
            [.. Dense.Of(31, 20, loaded.Predict).Flat(), .. after]);
        Assert.Equal(model.ColumnLabels, loaded.ColumnLabels);
        Assert.Null(loaded.RowLabels);
    }

    [Fact]
    public void EveryCutAndEveryChangedByteIsDetected()
    {
        Assert.Throws<InputException>(() => ModelFile.Load(new MemoryStream([.. s_stored, 0])));
        for (int k = 0; k < s_stored.Length; k++)
        {
            byte[] changed = [.. s_stored];
            changed[k] ^= (byte)(1 << (k % 8));
            Assert.Throws<InputException>(() => ModelFile.Load(new MemoryStream(changed)));
            Assert.Throws<InputException>(() => ModelFile.Load(new MemoryStream(s_stored[..k])));
        }
    }

    [Fact]
    public void TheChecksumHasItsPublishedValue()
    {
        Crc64 sum = default;
        sum.Add("123456789"u8);
        Assert.Equal(0x995DC9BBDF1939FA, sum.Value);
    }
}
