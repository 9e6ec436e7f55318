using CsCheck;

namespace NativeSdp.Tests;

public sealed class ConeTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void AProjectionSplitsThePointAsMoreauSays(int threads) => Expect.ForSeeds(10, random =>
    {
        Cone[] blocks = [Cone.Nonnegative(5), Cone.SecondOrder(1), Cone.SecondOrder(3),
            .. new[] { 1, 2, 3, 4, 5, 30, 40 }.Select(Cone.Psd)];
        var layout = new BlockLayout(blocks);
        using var workers = new Workers(threads);
        AlignedArray positive = new(layout.Dimension), negative = new(layout.Dimension);
        double[] point = random.Vector(layout.Dimension);
        Assert.True(new ConeProduct(layout, workers).TryProject(point, positive, 0));
        Vectors.Combine(1, positive, -1, point, negative);
        Expect.Small(Dense.Dot(positive.Span.ToArray(), negative.Span.ToArray()), 1e-10);
        Optimality.AssertInCones(AsMatrix(layout, positive), blocks, dual: false);
        Optimality.AssertInCones(AsMatrix(layout, negative), blocks, dual: true);
    });

    [Fact]
    public void APlaceLeadsBackToItsEntry() =>
        Expect.ForAll(Gen.Int[1, BlockLayout.MaxOrder].SelectMany(
            n => Gen.Select(Gen.Const(n), Gen.Int[0, n - 1], Gen.Int[0, 3])), 2000, sample =>
        {
            (int order, int row, int offset) = sample;
            var layout = new BlockLayout([Cone.Free(2), Cone.Psd(order)]);
            var entry = new Entry(1, row, offset == 3 ? order - 1 : Math.Min(row + offset, order - 1), 1);
            Assert.Equal(entry, layout.EntryAt(layout.Place(entry), 1));
        });

    private static BlockMatrix AsMatrix(BlockLayout layout, AlignedArray packed)
    {
        var holder = new LinearSolution(new(layout.Blocks));
        packed.Span.CopyTo(holder.Point.X);
        return holder.X;
    }
}
