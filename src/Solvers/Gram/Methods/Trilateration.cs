namespace NativeSdp;

/// <summary>Locates one point from its squared distances to others, the anchors.</summary>
internal sealed class Trilateration
{
    /// <summary>The most dimensions.</summary>
    public const int MostRank = 8;

    // More anchors add little.
    private const int MostAnchors = 64;
    private readonly SymmetricEigen _axes = new(MostRank);
    private readonly AlignedArray _anchors = new(MostRank * MostAnchors), _squares = new(MostAnchors);
    private readonly AlignedArray _small = new(MostRank * MostRank), _vectors = new(MostRank * 5);
    private int _rank, _count;

    private MatrixView Anchors => _anchors.AsMatrix(_rank, _count);

    public void Begin(int rank) => (_rank, _count) = (rank, 0);

    public void Add(ReadOnlySpan<double> anchor, double squaredDistance)
    {
        if (_count < MostAnchors)
        {
            _squares[_count++] = squaredDistance;
            anchor.CopyTo(Anchors.Column(_count - 1));
        }
    }

    /// <summary>
    /// About the anchors' centre, x·a = (|a|² - d²) / 2 + a constant fixes x along their wide axes, and the mean of
    /// the equations gives its height along the next. Writes the side that fits better, or the other if asked to.
    /// Returns the relative misfit there, and on the other side if that is another place.
    /// </summary>
    public (double Misfit, double MirroredMisfit) Locate(Span<double> result, bool mirror)
    {
        Span<double> centre = Vector(0), pull = Vector(1), above = Vector(2), below = Vector(3);
        centre.Clear();
        pull.Clear();
        above.Clear();
        for (int k = 0; k < _count; k++)
        {
            Vectors.AddScaled(1.0 / _count, Anchors.Column(k), centre);
        }

        (double height, double size) = (0, double.Epsilon);
        for (int k = 0; k < _count; k++)
        {
            Span<double> anchor = Anchors.Column(k);
            Vectors.AddScaled(-1, centre, anchor);
            double excess = Vectors.Dot(anchor, anchor) - _squares[k];
            Vectors.AddScaled(excess / 2, anchor, pull);
            (height, size) = (height - (excess / _count), size + (_squares[k] * _squares[k]));
        }

        Blas.Gram(Anchors, _small.AsMatrix(_rank, _rank));
        if (!_axes.TryDecompose(_small.AsMatrix(_rank, _rank)))
        {
            return (double.NaN, double.NaN);
        }

        int axis = _rank - 1;
        for (; axis > 0 && _axes.Values[axis] > 1e-10 * _axes.Values[^1]; axis--)
        {
            double along = Vectors.Dot(_axes.Vectors.Column(axis), pull) / _axes.Values[axis];
            Vectors.AddScaled(along, _axes.Vectors.Column(axis), above);
            height -= along * along;
        }

        height = Math.Sqrt(Math.Abs(height));
        Vectors.Combine(1, above, -height, _axes.Vectors.Column(axis), below);
        Vectors.AddScaled(height, _axes.Vectors.Column(axis), above);
        (double up, double down) = (Math.Sqrt(Polish(above) / size), Math.Sqrt(Polish(below) / size));
        bool takesAbove = (up <= down) != mirror;
        Vectors.Combine(1, centre, 1, takesAbove ? above : below, result);
        Vectors.AddScaled(-1, above, below);
        bool differ = Vectors.Dot(below, below) > 1e-8 * Math.Sqrt(size);
        return (takesAbove ? up : down, !differ ? double.PositiveInfinity : takesAbove ? down : up);
    }

    private Span<double> Vector(int index) => _vectors.Span.Slice(index * MostRank, _rank);

    /// <summary>Gauss-Newton on one point while that helps. Returns its squared misfit.</summary>
    private double Polish(Span<double> x)
    {
        MatrixView normal = _small.AsMatrix(_rank, _rank);
        Span<double> step = Vector(4), offset = Vector(1);
        double best = double.PositiveInfinity;
        Span<double> kept = stackalloc double[_rank];
        x.CopyTo(kept);
        for (int round = 0; round < 6; round++)
        {
            double misfit = 0;
            normal.Clear();
            step.Clear();
            for (int k = 0; k < _count; k++)
            {
                Vectors.Combine(1, x, -1, Anchors.Column(k), offset);
                double residual = Vectors.Dot(offset, offset) - _squares[k];
                misfit += residual * residual;
                Vectors.AddScaled(residual / 2, offset, step);
                for (int j = 0; j < _rank; j++)
                {
                    Vectors.AddScaled(offset[j], offset, normal.Column(j));
                    normal[j, j] += 1e-12 * _squares[k];
                }
            }

            if (!(misfit < best))
            {
                break;
            }

            best = misfit;
            x.CopyTo(kept);
            if (!Cholesky.TryFactor(normal))
            {
                break;
            }

            Cholesky.Solve(normal, new(step, _rank, 1));
            Vectors.AddScaled(-1, step, x);
        }

        kept.CopyTo(x);
        return best;
    }
}
