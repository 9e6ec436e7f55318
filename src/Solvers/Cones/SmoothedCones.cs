namespace NativeSdp;

/// <summary>
/// The smoothed projection p(w) = (w + √(w² + ε²)) / 2 on a product of cones, applied to the spectrum of each block.
/// Its derivative V enters Newton's equations as H = V / (1 - V). Free blocks are left to the caller.
/// </summary>
internal sealed class SmoothedCones
{
    // Past this ratio, what the moderate entries of H add to A H A' would be lost in its rounding error.
    private const double LargestRatio = 1e10;
    private readonly BlockLayout _layout;
    private readonly SymmetricEigen?[] _spectra;
    private readonly AlignedArray _point, _first, _second, _above, _below;
    private readonly int[] _starts;
    private double _epsilon;

    public SmoothedCones(BlockLayout layout)
    {
        Cone[] blocks = layout.Blocks.ToArray();
        long largest = layout.LargestOrder;
        (_layout, _point, _first, _second) =
            (layout, new(layout.Dimension), new(largest * largest), new(largest * largest));
        _spectra =
            Array.ConvertAll(blocks, block => block.Kind == ConeKind.Psd ? new SymmetricEigen(block.Size) : null);
        _starts = new int[blocks.Length + 1];
        for (int block = 0; block < blocks.Length; block++)
        {
            _starts[block + 1] = _starts[block] + (IsRound(blocks[block]) ? 2 : blocks[block].Size);
        }

        (_above, _below) = (new(_starts[^1]), new(_starts[^1]));
    }

    /// <summary>The positive eigenvalues of the matrix blocks; null when there is no such block.</summary>
    public int? Rank { get; private set; }

    public static long Bytes(ReadOnlySpan<Cone> blocks)
    {
        long bytes = 0;
        foreach (Cone block in blocks)
        {
            bytes += (48 * block.Dimension)
                + (block.Kind == ConeKind.Psd ? SymmetricEigen.Bytes(block.Size) + 2048 : 16);
        }

        return bytes;
    }

    /// <summary>(λ + √(λ² + ε²)) / 2 without cancellation.</summary>
    public static double Plus(double value, double epsilon) => value >= 0
        ? (value + double.Hypot(value, epsilon)) / 2
        : epsilon * epsilon / (2 * (double.Hypot(value, epsilon) - value));

    /// <summary>False when a decomposition failed.</summary>
    public bool TryDecompose(double epsilon, ReadOnlySpan<double> point)
    {
        point.CopyTo(_point);
        (_epsilon, Rank) = (epsilon, null);
        for (int block = 0; block < _spectra.Length; block++)
        {
            Span<double> part = _point[_layout.RangeOf(block)], above = Above(block), below = Below(block);
            if (_spectra[block] is { } spectrum)
            {
                PackedTriangle.Unpack(part, _first.AsMatrix(above.Length, above.Length));
                if (!spectrum.TryDecompose(_first.AsMatrix(above.Length, above.Length)))
                {
                    return false;
                }

                spectrum.Values.CopyTo(above);
                Rank ??= 0;
            }
            else if (IsRound(_layout.Blocks[block]))
            {
                // The tail becomes the unit vector of the frame.
                double length = Vectors.Norm(part[1..]);
                (above[0], above[1]) = (part[0] + length, part[0] - length);
                Vectors.Scale(length > 1e-300 ? 1 / length : 0, part[1..]);
            }
            else
            {
                part.CopyTo(above);
            }

            for (int k = 0; k < above.Length; k++)
            {
                Rank += _spectra[block] is not null && above[k] > 0 ? 1 : 0;
                (above[k], below[k]) = (Plus(above[k], epsilon), Plus(-above[k], epsilon));
            }
        }

        return true;
    }

    /// <summary>Writes p(w), moved along its derivative in ε by a step.</summary>
    public void Compose(double epsilonStep, Span<double> result)
    {
        for (int block = 0; block < _spectra.Length; block++)
        {
            Span<double> part = result[_layout.RangeOf(block)];
            int size = _layout.Blocks[block].Size, start = _starts[block];
            if (_spectra[block] is { } spectrum)
            {
                for (int k = 0; k < size; k++)
                {
                    Vectors.Scale(Value(start + k, epsilonStep), spectrum.Vectors.Column(k),
                        _first.AsMatrix(size, size).Column(k));
                }

                Blas.Multiply(_first.AsMatrix(size, size), spectrum.Vectors, _second.AsMatrix(size, size),
                    transposeB: true);
                PackedTriangle.Pack(_second.AsMatrix(size, size), part);
            }
            else if (IsRound(_layout.Blocks[block]))
            {
                (double larger, double smaller) = (Value(start, epsilonStep), Value(start + 1, epsilonStep));
                Vectors.Scale((larger - smaller) / 2, _point[_layout.RangeOf(block)], part);
                part[0] = (larger + smaller) / 2;
            }
            else
            {
                for (int k = 0; k < size; k++)
                {
                    part[k] = Value(start + k, epsilonStep);
                }
            }
        }
    }

    /// <summary>Replaces a block's part of a vector by H times it.</summary>
    public void Weigh(int block, Span<double> part)
    {
        int size = _layout.Blocks[block].Size, start = _starts[block];
        if (_spectra[block] is { } spectrum)
        {
            MatrixView matrix = _first.AsMatrix(size, size), work = _second.AsMatrix(size, size);
            PackedTriangle.Unpack(part, matrix);
            Congruence.Into(spectrum.Vectors, matrix, work);
            for (int j = 0; j < size; j++)
            {
                for (int i = j; i < size; i++)
                {
                    matrix[i, j] *= Ratio(start + i, start + j);
                }
            }

            Congruence.OutOf(spectrum.Vectors, matrix, work);
            PackedTriangle.Pack(matrix, part);
        }
        else if (IsRound(_layout.Blocks[block]))
        {
            ReadOnlySpan<double> axis = _point[_layout.RangeOf(block)][1..];
            double along = Vectors.Dot(axis, part[1..]), across = Ratio(start, start + 1);
            double larger = Ratio(start, start) * (part[0] + along) / 2,
                smaller = Ratio(start + 1, start + 1) * (part[0] - along) / 2;
            Vectors.Combine(across, part[1..], larger - smaller - (across * along), axis, part[1..]);
            part[0] = larger + smaller;
        }
        else
        {
            for (int k = 0; k < size; k++)
            {
                part[k] *= Ratio(start + k, start + k);
            }
        }
    }

    /// <summary>An entry of H, for a block of separate numbers.</summary>
    public double WeightAt(int block, int index) => Ratio(_starts[block] + index, _starts[block] + index);

    private static bool IsRound(Cone block) => block is { Kind: ConeKind.SecondOrder, Size: > 1 };

    private Span<double> Above(int block) => _above[_starts[block].._starts[block + 1]];

    private Span<double> Below(int block) => _below[_starts[block].._starts[block + 1]];

    private double Value(int k, double epsilonStep) =>
        _above[k] + (epsilonStep * _epsilon / (2 * (_above[k] + _below[k])));

    private double Ratio(int i, int j) =>
        Math.Clamp((_above[i] + _above[j]) / (_below[i] + _below[j]), 1 / LargestRatio, LargestRatio);
}
