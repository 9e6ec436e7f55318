using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>A matrix in compressed rows.</summary>
internal sealed class SparseMatrix(int columns, int[] starts, int[] indices, double[] values)
{
    public int Rows => starts.Length - 1;

    public int Columns => columns;

    public int Count => starts[^1];

    public static long Bytes(long rows, long count) => (sizeof(int) * rows) + ((sizeof(int) + sizeof(double)) * count);

    public ReadOnlySpan<int> IndicesOf(int row) => indices.AsSpan(starts[row]..starts[row + 1]);

    public ReadOnlySpan<int> IndicesOf(Range rows) => indices.AsSpan(starts[rows.Start]..starts[rows.End]);

    public Span<double> ValuesOf(int row) => values.AsSpan(starts[row]..starts[row + 1]);

    /// <summary>The columns of all entries, row after row.</summary>
    public ReadOnlySpan<int> Indices => indices.AsSpan(0, Count);

    /// <summary>The same rows and values, with each entry in another column.</summary>
    public SparseMatrix WithIndices(int newColumns, int[] newIndices) => new(newColumns, starts, newIndices, values);

    /// <summary>The same places, with values of its own.</summary>
    public SparseMatrix Copy() => new(columns, starts, indices, values[..Count]);

    /// <summary>y = A x.</summary>
    [MethodImpl(Vectors.Hot)]
    public void Multiply(ReadOnlySpan<double> x, Span<double> y)
    {
        int[] start = starts, index = indices;
        double[] value = values;
        for (int row = 0, k = 0; row < start.Length - 1; row++)
        {
            double sum = 0;
            for (int end = start[row + 1]; k < end; k++)
            {
                sum += value[k] * x[index[k]];
            }

            y[row] = sum;
        }
    }

    /// <summary>x += alpha A' y.</summary>
    [MethodImpl(Vectors.Hot)]
    public void AddTransposed(double alpha, ReadOnlySpan<double> y, Span<double> x)
    {
        int[] start = starts, index = indices;
        double[] value = values;
        for (int row = 0, k = 0; row < start.Length - 1; row++)
        {
            double weight = alpha * y[row];
            for (int end = start[row + 1]; k < end; k++)
            {
                x[index[k]] += weight * value[k];
            }
        }
    }

    /// <summary>x += A' y, for a y that is zero but in consecutive rows.</summary>
    [MethodImpl(Vectors.Hot)]
    public void AddTransposedRows(int first, ReadOnlySpan<double> y, Span<double> x)
    {
        int[] start = starts, index = indices;
        double[] value = values;
        for (int row = 0, k = start[first]; row < y.Length; row++)
        {
            for (int end = start[first + row + 1]; k < end; k++)
            {
                x[index[k]] += y[row] * value[k];
            }
        }
    }

    /// <summary>Writes consecutive columns of a row whose indices ascend.</summary>
    public void CopyRow(int row, int first, Span<double> part)
    {
        part.Clear();
        ReadOnlySpan<int> places = IndicesOf(row);
        int found = places.BinarySearch(first);
        for (int k = found < 0 ? ~found : found; k < places.Length && places[k] < first + part.Length; k++)
        {
            part[places[k] - first] = values[starts[row] + k];
        }
    }

    [MethodImpl(Vectors.Hot)]
    public SparseMatrix Transpose()
    {
        int[] newStarts = new int[columns + 1], newIndices = new int[Count];
        double[] newValues = new double[Count];
        foreach (int column in indices.AsSpan(0, Count))
        {
            newStarts[column]++;
        }

        for (int column = 0; column < columns; column++)
        {
            newStarts[column + 1] += newStarts[column];
        }

        // Filling each row from its end leaves newStarts at its beginning, and its indices ascending.
        for (int row = Rows - 1; row >= 0; row--)
        {
            for (int k = starts[row + 1] - 1; k >= starts[row]; k--)
            {
                int place = --newStarts[indices[k]];
                (newIndices[place], newValues[place]) = (row, values[k]);
            }
        }

        return new(Rows, newStarts, newIndices, newValues);
    }
}
