using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// Builds a <see cref="SparseMatrix"/> a row at a time. Repeated places add up, and zeros are dropped.
/// </summary>
internal sealed class SparseMatrixBuilder(int rows, int columns, int capacity)
{
    private readonly int[] _starts = new int[rows + 1];
    private int[] _indices = new int[capacity];
    private double[] _values = new double[capacity];
    private int _row, _count;

    public void Add(int column, double value)
    {
        if (_count == _indices.Length)
        {
            int larger = (int)Math.Min(Array.MaxLength, (2L * _count) + 16);
            Array.Resize(ref _indices, larger);
            Array.Resize(ref _values, larger);
        }

        (_indices[_count], _values[_count]) = (column, value);
        _count++;
    }

    [MethodImpl(Vectors.Hot)]
    public void EndRow()
    {
        int first = _starts[_row], kept = first;
        for (int k = first + 1; k < _count; k++)
        {
            if (_indices[k] < _indices[k - 1])
            {
                Array.Sort(_indices, _values, first, _count - first);
                break;
            }
        }

        for (int k = first; k < _count;)
        {
            int column = _indices[k];
            double sum = 0;
            for (; k < _count && _indices[k] == column; k++)
            {
                sum += _values[k];
            }

            if (sum != 0)
            {
                (_indices[kept], _values[kept]) = (column, sum);
                kept++;
            }
        }

        _starts[++_row] = _count = kept;
    }

    public SparseMatrix Build() => new(columns, _starts, _indices, _values);
}
