namespace NativeSdp;

/// <summary>A symmetric matrix held in its lower triangle, or its negative, as an operator.</summary>
internal sealed class DenseOperator(int order, Workers workers) : ISymmetricOperator, IParallelJob
{
    private const long LeastWorkToShare = 2_000_000;
    private readonly AlignedArray _entries = new((long)order * order);

    public int Order => order;

    public MatrixView Matrix => _entries.AsMatrix(order, order);

    /// <summary>1 or -1.</summary>
    public double Sign { get; set; } = 1;

    public void Apply(MatrixView block, MatrixView result) => workers.Run(
        this, block, result,
        split: block.Columns >= 4 * workers.Count && (long)order * order * block.Columns >= LeastWorkToShare);

    void IParallelJob.Execute(Share share, MatrixView input, MatrixView output)
    {
        (int first, int count) = share.Of(input.Columns);
        Blas.MultiplySymmetric(Matrix, input.ColumnRange(first, count), output.ColumnRange(first, count), Sign);
    }
}
