namespace NativeSdp;

/// <summary>
/// Starts the factor, and adapts its width: columns that have died go, and directions of descent come.
/// </summary>
internal sealed class FactorRank(TrustRegion region, FactorLagrangian function, int mostWidth)
{
    // A column whose squared length is below this share of the longest one's has died.
    private const double Floor = 1e-7;
    private readonly SymmetricEigen _eigen = new(mostWidth);
    private readonly AlignedArray _gram = new((long)mostWidth * mostWidth);
    private readonly AlignedArray _directions = new((long)function.Order * LeastEigenvalue.MostVectors);

    /// <summary>
    /// Some optimum has r (r + 1) / 2 ≤ m (Barvinok; Pataki). One column more leaves no false minimum.
    /// </summary>
    public static int MostWidth(int rows, int largestOrder) =>
        RowBlock.WidthFor(Math.Min((int)Math.Sqrt(2.0 * rows) + 1, largestOrder) + 1);

    /// <summary>Random rows of length about 1.</summary>
    public void Start(int largestOrder)
    {
        int width = Math.Min(RowBlock.WidthFor(3 + (int)Math.Cbrt(largestOrder)), mostWidth);
        region.Point = region.Point with { Width = width };
        var random = new SeededRandom(1);
        foreach (ref double value in region.Point.Span)
        {
            value = (random.Next() - 0.5) * Math.Sqrt(12.0 / width);
        }
    }

    /// <summary>
    /// Turns R to orthogonal columns of falling length, with rows weighted or not, and counts the live ones.
    /// </summary>
    private int Rotate(ReadOnlySpan<double> weights = default)
    {
        RowBlock point = region.Point;
        MatrixView gram = _gram.AsMatrix(point.Width, point.Width);
        if (!weights.IsEmpty)
        {
            point.Span.CopyTo(region.Spare);
            point.In(region.Spare).ScaleRows(weights);
        }

        Blas.Gram((weights.IsEmpty ? point : point.In(region.Spare)).Transposed, gram, alpha: -1);
        if (!_eigen.TryDecompose(gram))
        {
            return point.Width;
        }

        Blas.Multiply(_eigen.Vectors, point.Transposed, point.In(region.Spare).Transposed, transposeA: true);
        point.In(region.Spare).Span.CopyTo(point.Span);
        int rank = 0;
        while (rank < point.Width && _eigen.Values[rank] < Floor * _eigen.Values[0])
        {
            rank++;
        }

        return rank;
    }

    /// <summary>Drops whole vectors of columns that have died, but for one spare column.</summary>
    public void Trim()
    {
        int width = RowBlock.WidthFor(Rotate() + 1);
        region.Point = width < region.Point.Width ? region.Point.Resize(width, width) : region.Point;
    }

    /// <summary>
    /// Adds the eigenvectors of S below a threshold as columns, at the length that lowers the function most. Returns
    /// that length, 0 for none.
    /// </summary>
    public double Grow(LeastEigenvalue spectrum, double threshold)
    {
        MatrixView directions = _directions.AsMatrix(function.Order, LeastEigenvalue.MostVectors);
        int count = spectrum.WriteVectors(function, threshold, directions), rank = Rotate();
        if (count == 0 || !directions.IsFinite())
        {
            return 0;
        }

        region.Point = region.Point.Resize(rank, Math.Min(rank + count + (rank / 6), mostWidth));
        if (rank == mostWidth)
        {
            // Blocks share the columns, so all may be in use while the block that needs one has one to spare.
            Rotate(weights: directions.Column(0));
            rank--;
        }

        count = Math.Min(count, mostWidth - rank);
        region.Evaluate();
        RowBlock before = region.Point.In(region.OtherSpare);
        region.Point.Span.CopyTo(before.Span);
        double start = region.Value, least = double.PositiveInfinity;
        double length = Vectors.Norm(before.Span) / Math.Sqrt(rank + count);
        for (int trial = 0; trial < 24 && (least >= start || region.Value == least); trial++)
        {
            Extend(before, rank, directions.ColumnRange(0, count), length /= 2);
            least = Math.Min(least, region.Value);
        }

        length *= least < start ? 2 : 0;
        Extend(before, rank, directions.ColumnRange(0, count), length);
        return length;
    }

    private void Extend(RowBlock before, int rank, MatrixView directions, double length)
    {
        // A column of zeros would stay zero, so the spare ones get a little noise.
        (var random, double noise) = (new SeededRandom((ulong)rank), 0.01 * length / Math.Sqrt(directions.Rows));
        before.Span.CopyTo(region.Point.Span);
        for (int vertex = 0; vertex < directions.Rows; vertex++)
        {
            Span<double> row = region.Point.Row(vertex);
            for (int k = 0; rank + k < row.Length; k++)
            {
                row[rank + k] +=
                    k < directions.Columns ? length * directions[vertex, k] : noise * (random.Next() - 0.5);
            }
        }

        region.Evaluate();
    }
}
