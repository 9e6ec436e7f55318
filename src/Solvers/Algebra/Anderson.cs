namespace NativeSdp;

/// <summary>
/// Anderson's acceleration of a fixed-point iteration: the next point is the combination of recent images whose
/// residuals combine to the shortest. A point that turns out worse than the plain step is taken back.
/// </summary>
internal sealed class Anderson(int length)
{
    private const int Memory = 8;
    private readonly AlignedArray _residualChanges = new((long)length * Memory),
        _imageChanges = new((long)length * Memory);
    private readonly AlignedArray _residual = new(length), _image = new(length);
    private readonly AlignedArray _gram = new(Memory * Memory), _factor = new(Memory * Memory), _weights = new(Memory);
    private double _lastNorm;
    private int _seen;

    public static long Bytes(long length) => sizeof(double) * length * ((2 * Memory) + 2);

    public void Reset() => _seen = 0;

    /// <summary>Replaces the point by the next one, given its image less itself.</summary>
    public void Advance(Span<double> point, ReadOnlySpan<double> residual)
    {
        double norm = Vectors.Norm(residual);
        if (_seen > 1 && norm > 1.5 * _lastNorm)
        {
            _image.Span.CopyTo(point);
            _seen = 0;
            return;
        }

        Vectors.AddScaled(1, residual, point);
        (int count, int slot) = (Math.Min(_seen, Memory), (_seen + Memory - 1) % Memory);
        MatrixView changes = _residualChanges.AsMatrix(length, count), images = _imageChanges.AsMatrix(length, count);
        if (count > 0)
        {
            Vectors.Combine(1, residual, -1, _residual, changes.Column(slot));
            Vectors.Combine(1, point, -1, _image, images.Column(slot));
        }

        residual.CopyTo(_residual);
        point.CopyTo(_image);
        (_lastNorm, _seen) = (norm, _seen + 1);
        if (count > 0 && TryFitWeights(changes, slot, norm))
        {
            Blas.Multiply(images, _weights[..count], point, alpha: -1, beta: 1);
        }
    }

    private bool TryFitWeights(MatrixView changes, int slot, double norm)
    {
        int count = changes.Columns;
        MatrixView gram = _gram.AsMatrix(Memory, Memory).Block(0, 0, count, count),
            factor = _factor.AsMatrix(count, count);
        Blas.Multiply(changes, changes.Column(slot), gram.Column(slot), transpose: true);
        for (int k = 0; k < count; k++)
        {
            gram[slot, k] = gram[k, slot];
        }

        gram.CopyTo(factor);
        for (int k = 0; k < count; k++)
        {
            // The second term keeps the weights small where the residual no longer changes.
            factor[k, k] += (1e-10 * factor[k, k]) + (1e-10 * norm * norm);
        }

        Blas.Multiply(changes, _residual, _weights[..count], transpose: true);
        if (!Cholesky.TryFactor(factor))
        {
            return false;
        }

        Cholesky.Solve(factor, _weights.AsMatrix(count, 1));
        return true;
    }
}
