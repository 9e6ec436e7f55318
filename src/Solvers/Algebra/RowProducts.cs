using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>The matrix A A' of inner products between the rows of a sparse A.</summary>
internal sealed class RowProducts
{
    private const int PanelWidth = 128;
    private readonly SparseMatrix _rows, _columns;
    private readonly double[] _sums;
    private readonly int[] _touched;
    private readonly bool[] _isTouched;

    public RowProducts(SparseMatrix matrix)
    {
        (_rows, _columns) = (matrix, matrix.Transpose());
        (_sums, _touched, _isTouched) = (new double[Order], new int[Order], new bool[Order]);
        for (int column = 0; column < _columns.Rows; column++)
        {
            LongestColumn = Math.Max(LongestColumn, _columns.IndicesOf(column).Length);
        }
    }

    public int Order => _rows.Rows;

    /// <summary>The rows that share this column make a dense block of A A'.</summary>
    public int LongestColumn { get; }

    public static long Bytes(long rows, long columns, long count) =>
        SparseMatrix.Bytes(columns, count) + ((16 + (sizeof(double) * PanelWidth)) * rows);

    /// <summary>Both triangles, or null as soon as they would have more than <paramref name="most"/> entries.</summary>
    public SparseMatrix? ToSparse(long most)
    {
        var builder = new SparseMatrixBuilder(Order, Order, Order);
        long total = 0;
        for (int row = 0; row < Order; row++)
        {
            ReadOnlySpan<int> touched = Accumulate(row, int.MaxValue);
            if ((total += touched.Length) > most)
            {
                return null;
            }

            foreach (int other in touched)
            {
                builder.Add(other, _sums[other]);
            }

            builder.EndRow();
        }

        return builder.Build();
    }

    /// <summary>Writes the lower triangle. Long columns go through BLAS, a panel at a time.</summary>
    public void WriteDense(MatrixView result)
    {
        int longestSparse = Math.Max(Order / 6, 8), filled = 0;
        result.Clear();
        for (int row = 0; row < Order; row++)
        {
            foreach (int other in Accumulate(row, longestSparse))
            {
                result[other, row] = _sums[other];
            }
        }

        MatrixView panel = new AlignedArray((long)Order * PanelWidth).AsMatrix(Order, PanelWidth);
        for (int column = 0; column < _columns.Rows; column++)
        {
            ReadOnlySpan<int> rows = _columns.IndicesOf(column);
            if (rows.Length > longestSparse)
            {
                Span<double> values = _columns.ValuesOf(column), target = panel.Column(filled++);
                for (int k = 0; k < rows.Length; k++)
                {
                    target[rows[k]] = values[k];
                }
            }

            if (filled == PanelWidth || column == _columns.Rows - 1)
            {
                Blas.Gram(panel.ColumnRange(0, filled), result, beta: 1);
                panel.Clear();
                filled = 0;
            }
        }
    }

    public double FrobeniusNorm()
    {
        double squares = 0;
        for (int row = 0; row < Order; row++)
        {
            foreach (int other in Accumulate(row, int.MaxValue))
            {
                squares += _sums[other] * _sums[other];
            }
        }

        return Math.Sqrt(squares);
    }

    /// <summary>Leaves one row of the product in _sums, over the columns up to a length. Returns its places.</summary>
    [MethodImpl(Vectors.Hot)]
    private ReadOnlySpan<int> Accumulate(int row, int longest)
    {
        int count = 0;
        ReadOnlySpan<int> columns = _rows.IndicesOf(row);
        Span<double> weights = _rows.ValuesOf(row);
        for (int c = 0; c < columns.Length; c++)
        {
            ReadOnlySpan<int> others = _columns.IndicesOf(columns[c]);
            Span<double> values = _columns.ValuesOf(columns[c]);
            for (int k = 0; k < others.Length && others.Length <= longest; k++)
            {
                int other = others[k];
                if (!_isTouched[other])
                {
                    (_isTouched[other], _sums[other], _touched[count++]) = (true, 0, other);
                }

                _sums[other] += weights[c] * values[k];
            }
        }

        foreach (int other in _touched.AsSpan(0, count))
        {
            _isTouched[other] = false;
        }

        return _touched.AsSpan(0, count);
    }
}
