namespace NativeSdp;

/// <summary>
/// Your own linear map A from symmetric matrices to vectors, known by its action on factors. Each block has
/// <see cref="Order"/> rows of <c>width</c> numbers, row after row. Calls come from the solving thread alone.
/// </summary>
public interface IGramOperator
{
    /// <summary>The order of the matrices.</summary>
    int Order { get; }

    /// <summary>The length of the vectors.</summary>
    int Count { get; }

    /// <summary>Writes A((left right' + right left') / 2).</summary>
    void Apply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int width, Span<double> result);

    /// <summary>
    /// Writes S block, where S = A*(multipliers) is the symmetric matrix with ⟨S, W⟩ = multipliers · A(W).
    /// </summary>
    void ApplyAdjoint(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> block, int width, Span<double> result);
}
