namespace NativeSdp;

/// <summary>Work space that the matrix blocks use in turn.</summary>
internal sealed class MatrixScratch(int maxOrder, int rows)
{
    /// <summary>Zeros, one for each constraint.</summary>
    public int[] RowCounts { get; } = new int[rows];

    public AlignedArray Batch { get; } = new(2L * BlockRows.Chunk * BlockRows.Lanes * maxOrder);

    public AlignedArray First { get; } = new((long)maxOrder * maxOrder);

    public AlignedArray Second { get; } = new((long)maxOrder * (maxOrder + 2));

    public AlignedArray Third { get; } = new((long)maxOrder * maxOrder);

    public int[] Pivots { get; } = new int[maxOrder];

    public ConeBoundary Boundary { get; } = new(maxOrder);

    public static long Bytes(long maxOrder) =>
        (sizeof(double) * 3 * maxOrder * (maxOrder + 50)) + ConeBoundary.Bytes(maxOrder);
}
