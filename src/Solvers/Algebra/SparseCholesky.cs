using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>P (M + shift I) P' = L D L' for a sparse semidefinite M, a row of L at a time.</summary>
internal sealed class SparseCholesky
{
    private readonly SparseMatrix _matrix;
    private readonly int[] _order, _position, _parent, _counts, _visited, _pattern;
    private readonly double[] _work, _pivots;
    private int[] _starts = [], _rows = [];
    private double[] _values = [];

    /// <summary>
    /// Orders the matrix, given with both triangles, and counts the entries of L without storing them.
    /// </summary>
    public SparseCholesky(SparseMatrix matrix)
    {
        int n = matrix.Rows;
        (_matrix, _order, _position) = (matrix, MinimumDegree.Order(matrix), new int[n]);
        (_parent, _counts, _visited, _pattern) = (new int[n], new int[n], new int[n], new int[n]);
        (_work, _pivots) = (new double[n], new double[n]);
        for (int k = 0; k < n; k++)
        {
            (_position[_order[k]], _parent[k]) = (k, -1);
        }

        for (int k = 0; k < n; k++)
        {
            foreach (int column in PatternOfRow(k))
            {
                _counts[column]++;
                Count++;
            }
        }
    }

    /// <summary>The number of entries of L below its diagonal.</summary>
    public long Count { get; }

    [MethodImpl(Vectors.Hot)]
    public void Factor(double shift)
    {
        int n = _order.Length;
        (_starts, _rows, _values) = (new int[n + 1], new int[Count], new double[Count]);
        for (int k = 0; k < n; k++)
        {
            _starts[k + 1] = _starts[k] + _counts[k];
        }

        int[] ends = _starts[..n];
        for (int k = 0; k < n; k++)
        {
            double pivot = shift + ScatterRow(k);
            foreach (int column in PatternOfRow(k))
            {
                double solved = _work[column], entry = solved / _pivots[column];
                _work[column] = 0;
                for (int p = _starts[column]; p < ends[column]; p++)
                {
                    _work[_rows[p]] -= _values[p] * solved;
                }

                pivot -= entry * solved;
                (_rows[ends[column]], _values[ends[column]]) = (k, entry);
                ends[column]++;
            }

            // Only rounding can take a pivot below the shift.
            _pivots[k] = Math.Max(pivot, shift);
        }
    }

    [MethodImpl(Vectors.Hot)]
    public void Solve(Span<double> x)
    {
        double[] work = _work;
        for (int k = 0; k < work.Length; k++)
        {
            work[k] = x[_order[k]];
        }

        for (int k = 0; k < work.Length; k++)
        {
            double solved = work[k];
            for (int p = _starts[k]; p < _starts[k + 1]; p++)
            {
                work[_rows[p]] -= _values[p] * solved;
            }
        }

        for (int k = work.Length - 1; k >= 0; k--)
        {
            double solved = work[k] / _pivots[k];
            for (int p = _starts[k]; p < _starts[k + 1]; p++)
            {
                solved -= _values[p] * work[_rows[p]];
            }

            x[_order[k]] = work[k] = solved;
        }
    }

    /// <summary>Solves for all columns of a block at once.</summary>
    [MethodImpl(Vectors.Hot)]
    public void Solve(RowBlock block)
    {
        Span<Vector<double>> x = Vectors.Wide(block.Span);
        int width = block.Width / Vector<double>.Count;
        for (int j = 0; j < width; j++)
        {
            for (int k = 0; k < _order.Length; k++)
            {
                Vector<double> solved = x[(_order[k] * width) + j];
                for (int p = _starts[k]; p < _starts[k + 1]; p++)
                {
                    x[(_order[_rows[p]] * width) + j] -= _values[p] * solved;
                }
            }

            for (int k = _order.Length - 1; k >= 0; k--)
            {
                Vector<double> solved = x[(_order[k] * width) + j] / _pivots[k];
                for (int p = _starts[k]; p < _starts[k + 1]; p++)
                {
                    solved -= _values[p] * x[(_order[_rows[p]] * width) + j];
                }

                x[(_order[k] * width) + j] = solved;
            }
        }
    }

    /// <summary>Copies row k left of the diagonal into the work vector, and returns the diagonal entry.</summary>
    private double ScatterRow(int k)
    {
        ReadOnlySpan<int> indices = _matrix.IndicesOf(_order[k]);
        Span<double> values = _matrix.ValuesOf(_order[k]);
        double diagonal = 0;
        for (int p = 0; p < indices.Length; p++)
        {
            int column = _position[indices[p]];
            if (column < k)
            {
                _work[column] = values[p];
            }
            else if (column == k)
            {
                diagonal = values[p];
            }
        }

        return diagonal;
    }

    /// <summary>
    /// The columns of row k of L, each before its ancestors: the paths up the elimination tree from the row's entries.
    /// Rows are asked for in order, and the first pass builds the tree.
    /// </summary>
    [MethodImpl(Vectors.Hot)]
    private ReadOnlySpan<int> PatternOfRow(int k)
    {
        int top = _pattern.Length;
        _visited[k] = k;
        foreach (int index in _matrix.IndicesOf(_order[k]))
        {
            int length = 0;
            for (int node = _position[index]; node < k && _visited[node] != k; node = _parent[node])
            {
                (_pattern[length++], _visited[node]) = (node, k);
                if (_parent[node] < 0)
                {
                    _parent[node] = k;
                }
            }

            top -= length;
            _pattern.AsSpan(0, length).CopyTo(_pattern.AsSpan(top));
        }

        return _pattern.AsSpan(top);
    }
}
