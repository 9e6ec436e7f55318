using System.Runtime.CompilerServices;

namespace NativeSdp.Interop;

/// <summary>A column-major matrix over a span that is known to be long enough for it.</summary>
internal readonly ref struct MatrixView
{
    public MatrixView(Span<double> data, int rows, int columns)
        : this(data, rows, columns, Math.Max(rows, 1))
    {
    }

    public MatrixView(Span<double> data, int rows, int columns, int stride)
    {
        long length = rows == 0 || columns == 0 ? 0 : ((long)stride * (columns - 1)) + rows;
        Shape.Require(rows >= 0 && columns >= 0 && stride >= Math.Max(rows, 1) && length <= data.Length);
        Data = data[..(int)length];
        (Rows, Columns, Stride) = (rows, columns, stride);
    }

    public Span<double> Data { get; }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Data[(column * Stride) + row];
    }

    public Span<double> Column(int column) => Rows == 0 ? default : Data.Slice(column * Stride, Rows);

    public MatrixView ColumnRange(int first, int count) => Block(0, first, Rows, count);

    public MatrixView RowRange(int first, int count) => Block(first, 0, count, Columns);

    public MatrixView Block(int row, int column, int rows, int columns)
    {
        Shape.Require(row >= 0 && column >= 0 && row + rows <= Rows && column + columns <= Columns);
        return new(rows == 0 || columns == 0 ? default : Data[((column * Stride) + row)..], rows, columns, Stride);
    }

    public void Clear()
    {
        for (int j = 0; j < Columns; j++)
        {
            Column(j).Clear();
        }
    }

    public void CopyTo(MatrixView destination)
    {
        Shape.Require(destination.Rows == Rows && destination.Columns == Columns);
        for (int j = 0; j < Columns; j++)
        {
            Column(j).CopyTo(destination.Column(j));
        }
    }

    public void CopyLowerTo(MatrixView destination)
    {
        Shape.Require(Rows == Columns && destination.Rows == Rows && destination.Columns == Columns);
        for (int j = 0; j < Columns; j++)
        {
            Column(j)[j..].CopyTo(destination.Column(j)[j..]);
        }
    }

    public void MirrorLower() => Transposition.Apply(this, this, Transposition.Part.Upper, add: false);

    public void MirrorUpper() => Transposition.Apply(this, this, Transposition.Part.Lower, add: false);

    /// <summary>Makes the lower triangle that of A + A'.</summary>
    public void AddUpperToLower() => Transposition.Apply(this, this, Transposition.Part.Lower, add: true);

    public void TransposeTo(MatrixView destination) =>
        Transposition.Apply(this, destination, Transposition.Part.Whole, add: false);

    public bool IsFinite(bool lowerOnly = false)
    {
        for (int j = 0; j < Columns; j++)
        {
            if (!Vectors.AreFinite(Column(j)[(lowerOnly ? j : 0)..]))
            {
                return false;
            }
        }

        return true;
    }
}
