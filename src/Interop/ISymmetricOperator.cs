namespace NativeSdp.Interop;

/// <summary>A symmetric matrix known by its products.</summary>
internal interface ISymmetricOperator
{
    int Order { get; }

    /// <summary>result = A block. The two do not overlap.</summary>
    void Apply(MatrixView block, MatrixView result);
}
