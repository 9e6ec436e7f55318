namespace NativeSdp;

/// <summary>
/// An orthonormal basis B that follows the eigenvectors above a threshold, and a few spare ones below it, as an
/// operator A changes. A step is Rayleigh-Ritz on [B, AB - BB'AB].
/// </summary>
internal sealed class RitzSubspace
{
    // A unit residual whose part outside the others has a smaller square than this adds nothing.
    private const double DependenceFloor = 1e-6;
    private readonly int _order;
    private readonly AlignedArray _basis, _image, _next, _values, _projected, _rotation, _gram, _pivotWork;
    private readonly int[] _pivots;
    private readonly SymmetricEigen _eigen;

    public RitzSubspace(int order, int capacity)
    {
        (_order, Capacity) = (order, capacity);
        long square = (long)capacity * capacity;
        (_basis, _image) = (new(2L * order * capacity), new(2L * order * capacity));
        (_next, _values, _pivotWork) = (new((long)order * capacity), new(capacity), new(2 * capacity));
        (_projected, _rotation, _gram) = (new(4 * square), new(2 * square), new(square));
        (_pivots, _eigen) = (new int[capacity], new(2 * capacity));
    }

    public int Capacity { get; }

    /// <summary>Eigenvalues after so many count as below the threshold.</summary>
    public int MaxRank { get; set; } = int.MaxValue;

    /// <summary>The most vectors that are of use.</summary>
    public int MaxWidth => Math.Min(Capacity, WidthFor(Math.Min(MaxRank, Capacity)));

    /// <summary>The number of vectors held, spares included.</summary>
    public int Width { get; private set; }

    /// <summary>The Ritz values, descending after a step.</summary>
    public Span<double> Values => _values[..Width];

    public MatrixView Basis => _basis.AsMatrix(_order, Width);

    /// <summary>|AB - B diag(values)|_F over the values above the threshold, after a step.</summary>
    public double Residual { get; private set; }

    private MatrixView Image => _image.AsMatrix(_order, Width);

    public static long Bytes(long order, long capacity) =>
        (sizeof(double) * capacity * ((5 * order) + (7 * capacity) + 4)) + SymmetricEigen.Bytes(2 * capacity);

    /// <summary>How many vectors to hold for a rank. The spares catch eigenvalues on their way up.</summary>
    public static int WidthFor(int rank) => rank + 3 + (rank / 16);

    public int CountAbove(double threshold)
    {
        int count = 0;
        while (count < Math.Min(Width, MaxRank) && _values[count] > threshold)
        {
            count++;
        }

        return count;
    }

    public void Truncate(int width) => Width = Math.Min(Width, width);

    /// <summary>Adds a unit vector that is orthogonal to those held.</summary>
    public void Append(ReadOnlySpan<double> vector, double value)
    {
        Width++;
        vector.CopyTo(Basis.Column(Width - 1));
        _values[Width - 1] = value;
    }

    /// <summary>Must precede the steps on an operator, and follow any change to the basis.</summary>
    public void Attach(ISymmetricOperator matrix) => matrix.Apply(Basis, Image);

    /// <summary>
    /// One step, which leaves out the residual directions shorter than <paramref name="negligible"/>. False when a
    /// number was not finite.
    /// </summary>
    public bool TryStep(ISymmetricOperator matrix, double threshold, double negligible)
    {
        int held = Width;
        MatrixView space = _projected.AsMatrix(2 * held, 2 * held), known = space.Block(0, 0, held, held);
        Blas.Multiply(Basis, Image, known, transposeA: true);
        int added = AddResidualDirections(known, negligible), size = held + added;

        MatrixView basis = _basis.AsMatrix(_order, size), image = _image.AsMatrix(_order, size);
        if (added > 0)
        {
            matrix.Apply(basis.ColumnRange(held, added), image.ColumnRange(held, added));
            Blas.Multiply(image.ColumnRange(held, added), basis, space.Block(held, 0, added, size), transposeA: true);
        }

        if (!_eigen.TryDecompose(space.Block(0, 0, size, size)))
        {
            Width = 0;
            return false;
        }

        KeepLeading(basis, image, threshold);
        MeasureResidual(threshold);
        return true;
    }

    /// <summary>Puts an orthonormal basis of the residual AB - BH after B, and returns its width.</summary>
    private int AddResidualDirections(MatrixView projected, double negligible)
    {
        int held = Width;
        MatrixView residual = _next.AsMatrix(_order, held), gram = _gram.AsMatrix(held, held);
        Image.CopyTo(residual);
        Blas.Multiply(Basis, projected, residual, alpha: -1, beta: 1);

        // Below this length a residual is the rounding error of its own computation.
        negligible = Math.Max(negligible, 1e-14 * Vectors.Norm(Image.Data));
        for (int j = 0; j < held; j++)
        {
            // Unit length, so that a long residual does not drown the others in the Gram matrix.
            double length = Vectors.Norm(residual.Column(j));
            Vectors.Scale(length > negligible ? 1 / length : 0, residual.Column(j));
        }

        Blas.Multiply(residual, residual, gram, transposeA: true);
        int added = Math.Min(Cholesky.FactorPivoted(gram, DependenceFloor, _pivots, _pivotWork), _order - held);
        MatrixView directions = _basis.AsMatrix(_order, held + added).ColumnRange(held, added);
        for (int j = 0; j < added; j++)
        {
            residual.Column(_pivots[j]).CopyTo(directions.Column(j));
        }

        Blas.SolveTriangular(gram.Block(0, 0, added, added), directions, transpose: true, fromRight: true);
        return Reorthogonalize(directions) ? added : 0;
    }

    // A second pass, because the first magnifies rounding errors by the residual's condition number.
    private bool Reorthogonalize(MatrixView directions)
    {
        MatrixView overlap = _gram.AsMatrix(Width, directions.Columns);
        Blas.Multiply(Basis, directions, overlap, transposeA: true);
        Blas.Multiply(Basis, overlap, directions, alpha: -1, beta: 1);

        MatrixView gram = _gram.AsMatrix(directions.Columns, directions.Columns);
        Blas.Multiply(directions, directions, gram, transposeA: true);
        if (!Cholesky.TryFactor(gram))
        {
            return false;
        }

        Blas.SolveTriangular(gram, directions, transpose: true, fromRight: true);
        return true;
    }

    private void KeepLeading(MatrixView basis, MatrixView image, double threshold)
    {
        int size = basis.Columns, rank = 0;
        while (rank < Math.Min(size, MaxRank) && _eigen.Values[size - 1 - rank] > threshold)
        {
            rank++;
        }

        Width = Math.Min(WidthFor(rank), Math.Min(size, Capacity));
        MatrixView rotation = _rotation.AsMatrix(size, Width), next = _next.AsMatrix(_order, Width);
        for (int j = 0; j < Width; j++)
        {
            _values[j] = _eigen.Values[size - 1 - j];
            _eigen.Vectors.Column(size - 1 - j).CopyTo(rotation.Column(j));
        }

        Blas.Multiply(basis, rotation, next);
        next.CopyTo(Basis);
        Blas.Multiply(image, rotation, next);
        next.CopyTo(Image);
    }

    private void MeasureResidual(double threshold)
    {
        MatrixView residual = _next.AsMatrix(_order, CountAbove(threshold));
        for (int j = 0; j < residual.Columns; j++)
        {
            Vectors.Combine(1, Image.Column(j), -_values[j], Basis.Column(j), residual.Column(j));
        }

        Residual = Vectors.Norm(residual.Data);
    }
}
