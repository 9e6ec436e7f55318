namespace NativeSdp.Tests;

public sealed class NormalEquationsTests
{
    [Theory]
    [InlineData(0.004)]
    [InlineData(0.012)]
    [InlineData(0.5)]
    public void SolvesSparseAndDenseSystemsWithDependentRows(double density) => Expect.ForSeeds(4, random =>
    {
        const int Rows = 120, Columns = 200;
        double[,] drawn = Dense.Of(Rows, Columns, (_, _) => random.NextDouble() < density ? random.Gaussian() / 12 : 0);
        double[,] a = Dense.Of(Rows, Columns, (i, j) => drawn[i % 110, j]), product = a.Times(a.Transpose());
        var builder = new SparseMatrixBuilder(Rows, Columns, 0);
        for (int i = 0; i < Rows; i++, builder.EndRow())
        {
            for (int j = Columns - 1; j >= 0; j--)
            {
                builder.Add(j, a[i, j]);
            }
        }

        NormalEquations equations = NormalEquations.TryFactor(builder.Build(), long.MaxValue)!;
        double[,] b = product.Times(random.Matrix(Rows, 1));
        MatrixView x = b.View();
        equations.Solve(x.Data);
        Expect.Small(product.Plus(equations.Shift, Dense.Identity(Rows)).Times(x.ToArray()).DistanceTo(b), 1e-12);
    });
}
