namespace NativeSdp;

/// <summary>
/// Your own linear map A from matrices to vectors, known by its action on factors. Each block has rows of <c>width</c>
/// numbers, row after row, and each result arrives as zeros. Calls come from the solving thread alone.
/// </summary>
public interface IMatrixOperator
{
    /// <summary>The rows of the matrices.</summary>
    int Rows { get; }

    /// <summary>The columns of the matrices.</summary>
    int Columns { get; }

    /// <summary>The length of the vectors.</summary>
    int Count { get; }

    /// <summary>Writes A(left right').</summary>
    void Apply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int width, Span<double> result);

    /// <summary>Writes G block, or G' block, where G is the matrix with ⟨G, X⟩ = multipliers · A(X).</summary>
    void ApplyAdjoint(ReadOnlySpan<double> multipliers, bool transposed, ReadOnlySpan<double> block, int width,
        Span<double> result);
}
