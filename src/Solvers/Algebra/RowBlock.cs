using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// A tall matrix stored by rows, which is the order in which sparse products read it. The width is 1 or a whole number
/// of vectors; columns past those in use hold zeros.
/// </summary>
internal readonly record struct RowBlock(AlignedArray Storage, int Rows, int Width)
{
    public Span<double> Span => Storage.Span[..(Rows * Width)];

    /// <summary>The transpose, as BLAS sees the same numbers.</summary>
    public MatrixView Transposed => Storage.AsMatrix(Width, Rows);

    public static int WidthFor(int columns) =>
        (Math.Max(columns, 1) + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    public Span<double> Row(int row) => Storage.Span.Slice(row * Width, Width);

    /// <summary>The same shape over other storage.</summary>
    public RowBlock In(AlignedArray storage) => this with { Storage = storage };

    /// <summary>Takes the columns of a matrix, and zeros after them.</summary>
    public void Load(MatrixView columns)
    {
        for (int i = 0; i < Rows; i++)
        {
            Span<double> row = Row(i);
            row[columns.Columns..].Clear();
            for (int j = 0; j < columns.Columns; j++)
            {
                row[j] = columns[i, j];
            }
        }
    }

    /// <summary>Writes the first columns to a matrix.</summary>
    public void Store(MatrixView columns)
    {
        for (int i = 0; i < Rows; i++)
        {
            Span<double> row = Row(i);
            for (int j = 0; j < columns.Columns; j++)
            {
                columns[i, j] = row[j];
            }
        }
    }

    /// <summary>Keeps the first columns, in place, in a block that has room for <paramref name="room"/>.</summary>
    public RowBlock Resize(int kept, int room)
    {
        RowBlock resized = this with { Width = WidthFor(room) };
        for (int k = 0; k < Rows; k++)
        {
            int i = resized.Width > Width ? Rows - 1 - k : k;
            Row(i)[..kept].CopyTo(resized.Row(i));
            resized.Row(i)[kept..].Clear();
        }

        return resized;
    }

    /// <summary>Multiplies each row by its own factor.</summary>
    public void ScaleRows(ReadOnlySpan<double> factors) => AddScaledRows(1, factors, this, kept: 0);

    /// <summary>this = kept * this + weight * diag(factors) * other.</summary>
    [MethodImpl(Vectors.Hot)]
    public void AddScaledRows(double weight, ReadOnlySpan<double> factors, RowBlock other, double kept = 1)
    {
        Span<double> to = Span, from = other.Span;
        for (int i = 0; Width == 1 && i < Rows; i++)
        {
            to[i] = (kept * to[i]) + (weight * factors[i] * from[i]);
        }

        Span<Vector<double>> wideTo = Vectors.Wide(to), wideFrom = Vectors.Wide(from);
        for (int i = 0, k = 0; Width > 1 && i < Rows; i++)
        {
            for (int end = k + (Width / Vector<double>.Count); k < end; k++)
            {
                wideTo[k] = (kept * wideTo[k]) + (weight * factors[i] * wideFrom[k]);
            }
        }
    }

    /// <summary>Multiplies some rows by a factor for each column.</summary>
    [MethodImpl(Vectors.Hot)]
    public void ScaleColumns(int first, int count, ReadOnlySpan<double> factors)
    {
        ReadOnlySpan<Vector<double>> weights = Vectors.Wide(factors[..Width]);
        Span<Vector<double>> rows = Vectors.Wide(Span.Slice(first * Width, count * Width));
        for (int k = 0; k < rows.Length;)
        {
            foreach (Vector<double> weight in weights)
            {
                rows[k++] *= weight;
            }
        }
    }

    /// <summary>Writes each column's sum of squares over some rows.</summary>
    [MethodImpl(Vectors.Hot)]
    public void SumSquares(int first, int count, Span<double> result)
    {
        Span<Vector<double>> sums = Vectors.Wide(result[..Width]),
            rows = Vectors.Wide(Span.Slice(first * Width, count * Width));
        sums.Clear();
        for (int k = 0; k < rows.Length;)
        {
            foreach (ref Vector<double> sum in sums)
            {
                sum += rows[k] * rows[k++];
            }
        }
    }

    /// <summary>Subtracts from each column its mean.</summary>
    public void Centre()
    {
        Span<double> all = Span;
        for (int j = 0; j < Width; j++)
        {
            double sum = 0;
            for (int k = j; k < all.Length; k += Width)
            {
                sum += all[k];
            }

            sum /= Rows;
            for (int k = j; k < all.Length; k += Width)
            {
                all[k] -= sum;
            }
        }
    }
}
