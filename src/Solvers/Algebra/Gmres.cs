namespace NativeSdp;

/// <summary>Restarted GMRES from zero, preconditioned on the right, for a system that need not be symmetric.</summary>
internal sealed class Gmres(int length, int restart, SolveControl control)
{
    private readonly AlignedArray _basis = new((long)length * (restart + 1)), _lower = new(restart * restart);
    private readonly AlignedArray _vector = new(length), _image = new(length), _column = new(restart + 1);
    private readonly AlignedArray _cosines = new(restart), _sines = new(restart), _shares = new(restart + 1);

    public static long Bytes(long length, int restart) => sizeof(double) * (length + restart) * (restart + 4);

    /// <summary>Returns the share of the right side that is left.</summary>
    public double Solve(ILinearSystem system, ReadOnlySpan<double> rightSide, Span<double> solution, double reduction,
        int maxCycles)
    {
        MatrixView basis = _basis.AsMatrix(length, restart + 1);
        double size = Vectors.Norm(rightSide), left = size;
        solution.Clear();
        rightSide.CopyTo(basis.Column(0));
        for (int cycle = 0; cycle < maxCycles && left > reduction * size && control.Interruption is null; cycle++)
        {
            int steps = Expand(system, basis, left, reduction * size);
            Blas.SolveTriangular(_lower.AsMatrix(restart, restart).Block(0, 0, steps, steps),
                _shares.AsMatrix(steps, 1), transpose: true);
            Blas.Multiply(basis.ColumnRange(0, steps), _shares[..steps], _image);
            system.Precondition(_image, _vector);
            Vectors.AddScaled(1, _vector, solution);
            solution.CopyTo(_vector);
            system.Multiply(_vector, _image);
            Vectors.Combine(1, rightSide, -1, _image, basis.Column(0));
            (double before, left) = (left, Vectors.Norm(basis.Column(0)));
            if (!(left < 0.99 * before))
            {
                break;
            }
        }

        return size > 0 ? left / size : 0;
    }

    /// <summary>Arnoldi's process, with Givens rotations that leave R' in the lower triangle.</summary>
    private int Expand(ILinearSystem system, MatrixView basis, double size, double goal)
    {
        _shares[0] = size;
        int k = 0;
        for (; k < restart && Math.Abs(_shares[k]) > goal && control.Interruption is null; k++)
        {
            Vectors.Scale(1 / size, basis.Column(k));
            basis.Column(k).CopyTo(_image);
            system.Precondition(_image, _vector);
            system.Multiply(_vector, _image);
            for (int j = 0; j <= k; j++)
            {
                _column[j] = Vectors.Dot(basis.Column(j), _image);
                Vectors.AddScaled(-_column[j], basis.Column(j), _image);
            }

            _image.Span.CopyTo(basis.Column(k + 1));
            size = Vectors.Norm(_image);
            for (int j = 0; j < k; j++)
            {
                _lower[(j * restart) + k] = (_cosines[j] * _column[j]) + (_sines[j] * _column[j + 1]);
                _column[j + 1] = (_cosines[j] * _column[j + 1]) - (_sines[j] * _column[j]);
            }

            double pivot = _lower[(k * restart) + k] = double.Hypot(_column[k], size);
            if (!(pivot > 1e-14 * _lower[0]))
            {
                break;
            }

            (_cosines[k], _sines[k]) = (_column[k] / pivot, size / pivot);
            (_shares[k], _shares[k + 1]) = (_cosines[k] * _shares[k], -_sines[k] * _shares[k]);
        }

        return k;
    }
}
