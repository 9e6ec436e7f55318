namespace NativeSdp;

/// <summary>
/// The eigenpairs above a threshold of an operator that changes a little between calls, in O(order * capacity) memory:
/// by the warm subspace while that keeps up, and by ARPACK from cold or when the rank jumps.
/// </summary>
internal sealed class PartialSpectrum
{
    private readonly RitzSubspace _subspace;
    private readonly DeflatedLanczos _lanczos;

    /// <summary>The capacity includes spare vectors, and is at most half the order.</summary>
    public PartialSpectrum(int order, int capacity)
    {
        Shape.Require(capacity >= 1 && 2 * capacity <= order);
        _subspace = new(order, capacity);
        _lanczos = new(order, _subspace);
    }

    public int Capacity => _subspace.Capacity;

    /// <inheritdoc cref="RitzSubspace.MaxRank"/>
    public int MaxRank { get => _subspace.MaxRank; set => _subspace.MaxRank = value; }

    public bool IsWarm => _subspace.Width > 0;

    /// <summary>The number of eigenvalues above the threshold.</summary>
    public int Rank { get; private set; }

    /// <summary>Those eigenvalues, descending.</summary>
    public Span<double> Values => _subspace.Values[..Rank];

    public MatrixView Vectors => _subspace.Basis.ColumnRange(0, Rank);

    public static long Bytes(long order, long capacity) =>
        RitzSubspace.Bytes(order, capacity) + DeflatedLanczos.Bytes(order, capacity);

    public void Reset()
    {
        _subspace.Truncate(Rank = 0);
        _lanczos.Reset();
    }

    /// <summary>Adds an eigenvector found elsewhere, in descending order of the values.</summary>
    public void Seed(ReadOnlySpan<double> vector, double value) => _subspace.Append(vector, value);

    /// <summary>
    /// Steps the warm subspace until its residual is within the accuracy and a spare vector is left below the
    /// threshold. It does not look for eigenvectors that the subspace knows nothing of.
    /// </summary>
    public bool TryFollow(ISymmetricOperator matrix, double threshold, double accuracy, int maxSteps)
    {
        if (IsWarm)
        {
            _subspace.Attach(matrix);
        }

        for (int step = 0; step < maxSteps && IsWarm; step++)
        {
            bool stepped = _subspace.TryStep(matrix, threshold, 0.1 * accuracy / Math.Sqrt(_subspace.Width));
            Rank = _subspace.CountAbove(threshold);
            if (stepped && _subspace.Residual <= accuracy && Rank < _subspace.Width)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The largest pairs whatever their sign, from cold. Returns how many were found.</summary>
    public int FindLeading(ISymmetricOperator matrix, int count, double accuracy, int maxProducts)
    {
        _lanczos.FindLeading(matrix, count, accuracy, maxProducts);
        return Rank = _subspace.Width;
    }

    /// <summary>Finds by ARPACK what is missing after <see cref="TryFollow"/>, or everything after a reset.</summary>
    public SearchOutcome Complete(ISymmetricOperator matrix, double threshold, double accuracy, int maxProducts)
    {
        SearchOutcome outcome = _lanczos.Complete(matrix, threshold, accuracy, maxProducts);
        if (outcome != SearchOutcome.Failed)
        {
            // Sorts the vectors that were added in among the others.
            _subspace.Attach(matrix);
            outcome = _subspace.TryStep(matrix, threshold, accuracy) ? outcome : SearchOutcome.Failed;
        }

        Rank = _subspace.CountAbove(threshold);
        return outcome;
    }
}
