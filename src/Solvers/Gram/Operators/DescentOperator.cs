namespace NativeSdp;

/// <summary>
/// -(S + μI), the negative gradient of the convex objective, for the eigensolvers. Its positive eigenvectors are the
/// directions that the iterate lacks.
/// </summary>
internal sealed class DescentOperator : ISymmetricOperator
{
    private readonly GramOperator _map;
    private readonly AlignedArray _block, _product;
    private readonly double[] _balance;
    private readonly int _maxWidth;

    public DescentOperator(GramOperator map, int maxWidth)
    {
        (_map, _maxWidth, _balance) = (map, maxWidth, new double[map.Order]);
        (_block, _product) = (new((long)Order * maxWidth), new((long)Order * maxWidth));
        for (int row = 0; row < Order; row++)
        {
            _balance[row] = 1 / Math.Sqrt(map.Masses[row]);
        }
    }

    public int Order => _map.Order;

    public double Penalty { get; set; }

    /// <summary>Divides both sides by the roots of the masses, so that heavy rows do not draw the vectors.</summary>
    public bool IsBalanced { get; set; }

    public static long Bytes(long order, long maxWidth) => sizeof(double) * order * ((2 * maxWidth) + 1);

    public void Apply(MatrixView block, MatrixView result)
    {
        for (int first = 0; first < block.Columns; first += _maxWidth)
        {
            int count = Math.Min(_maxWidth, block.Columns - first);
            RowBlock rows = ToFactorRows(block.ColumnRange(first, count), count == 1 ? 1 : RowBlock.WidthFor(count));
            RowBlock product = rows.In(_product);
            _map.MultiplyAdjoint(rows, product);
            Vectors.Combine(-1, product.Span, -Penalty, rows.Span, product.Span);
            if (IsBalanced)
            {
                product.ScaleRows(_balance);
            }

            product.Store(result.ColumnRange(first, count));
        }
    }

    /// <summary>Eigenvectors as columns for the factor. They last until the next product.</summary>
    public RowBlock ToFactorRows(MatrixView vectors, int width)
    {
        var rows = new RowBlock(_block, Order, width);
        rows.Load(vectors);
        if (IsBalanced)
        {
            rows.ScaleRows(_balance);
        }

        if (_map.IgnoresTranslation)
        {
            rows.Centre();
        }

        return rows;
    }
}
