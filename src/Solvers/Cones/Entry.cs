namespace NativeSdp;

/// <summary>
/// An entry of a symmetric block-diagonal matrix, counted from 0. Off the diagonal it stands for both (row, column) and
/// (column, row), so it adds 2 * value * X[row, column] to an inner product. A vector block is a diagonal.
/// </summary>
/// <param name="Block">The block.</param>
/// <param name="Row">The row within the block.</param>
/// <param name="Column">The column within the block.</param>
/// <param name="Value">The number there.</param>
public readonly record struct Entry(int Block, int Row, int Column, double Value)
{
    /// <summary>An entry of a vector block, or on the diagonal of a matrix block.</summary>
    public Entry(int block, int index, double value)
        : this(block, index, index, value)
    {
    }
}
