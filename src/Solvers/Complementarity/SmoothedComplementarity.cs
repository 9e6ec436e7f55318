namespace NativeSdp;

/// <summary>
/// G = X + Y - C with Y = F(X), for either square root C of section 4.2 in Sun's survey. In C's eigenvectors the
/// derivative of C is a division by c_i + c_j, so Newton's equation is solved there, by GMRES.
/// </summary>
internal sealed class SmoothedComplementarity(int order, ScaledMap map, Smoothing smoothing, SolveControl control)
    : ISmoothedEquations, ILinearSystem
{
    private const int Restart = 40, MostCycles = 25;
    private readonly SymmetricEigen _eigen = new(order);
    private readonly Gmres _solver = new(Packed(order), Restart, control);
    private readonly AlignedArray _x = Square(order), _y = Square(order), _dx = Square(order), _dy = Square(order);
    private readonly AlignedArray _work = Square(order), _roots = new(order);
    private readonly AlignedArray _rightSide = new(Packed(order)), _diagonal = new(Packed(order));
    private double _epsilon, _size;

    private bool IsMinimum => smoothing == Smoothing.Minimum;

    public static int Packed(int order) => (int)Cone.Psd(order).Dimension;

    public static long Bytes(int order) =>
        SymmetricEigen.Bytes(order) + Gmres.Bytes(Packed(order), Restart) + (64L * order * order);

    /// <summary>Leaves X and Y in the eigenvectors.</summary>
    public double Evaluate(double epsilon, ReadOnlySpan<double> point)
    {
        MatrixView x = View(_x), y = View(_y), work = View(_work);
        PackedTriangle.Unpack(point, x);
        x.MirrorLower();
        if (!map.TryEvaluate(x, y))
        {
            return double.PositiveInfinity;
        }

        if (IsMinimum)
        {
            Vectors.Combine(1, _x, -1, _y, _work);
        }
        else
        {
            Blas.Gram(x, work);
            Blas.Gram(y, work, beta: 1);
        }

        if (!work.IsFinite(lowerOnly: true) || !_eigen.TryDecompose(work))
        {
            return double.PositiveInfinity;
        }

        Congruence.Into(_eigen.Vectors, x, work);
        Congruence.Into(_eigen.Vectors, y, work);
        Vectors.Combine(-1, _x, -1, _y, _work);
        for (int k = 0; k < order; k++)
        {
            // From the columns, as a small eigenvalue of the sum of squares has lost half its digits.
            double root = IsMinimum
                ? _eigen.Values[k]
                : double.Hypot(Vectors.Norm(x.Column(k)), Vectors.Norm(y.Column(k)));
            work[k, k] += _roots[k] = double.Hypot(root, epsilon);
        }

        PackedTriangle.Pack(work, _rightSide);
        (_epsilon, _size) = (epsilon, Vectors.Norm(_rightSide));
        return _size * _size;
    }

    public bool TrySolve(double epsilonStep, Span<double> step)
    {
        MatrixView x = View(_x), y = View(_y);
        double slope = EstimateSlope();
        for (int j = 0, place = 0; j < order; j++)
        {
            _rightSide[place] += epsilonStep * _epsilon / _roots[j];
            for (int i = j; i < order; i++)
            {
                (double own, double other) =
                    ((x[i, i] + x[j, j]) / (_roots[i] + _roots[j]), (y[i, i] + y[j, j]) / (_roots[i] + _roots[j]));
                double entry = IsMinimum
                    ? 1 - own + other + (slope * (1 + own - other))
                    : 1 - own + (slope * (1 - other));
                _diagonal[place++] = 1 / Math.Max(entry, 1e-8);
            }
        }

        // An error in proportion to |G|² keeps the convergence quadratic.
        double left = _solver.Solve(this, _rightSide, step, Math.Clamp(0.1 * _size, 1e-10, 1e-2), MostCycles);
        PackedTriangle.Unpack(step, View(_dx));
        Congruence.OutOf(_eigen.Vectors, View(_dx), View(_work));
        PackedTriangle.Pack(View(_dx), step);
        return left < 1;
    }

    void ILinearSystem.Multiply(AlignedArray vector, AlignedArray result)
    {
        MatrixView dx = View(_dx), dy = View(_dy), work = View(_work);
        PackedTriangle.Unpack(vector, dx);
        Congruence.OutOf(_eigen.Vectors, dx, work);
        map.Differentiate(dx, dy);
        Congruence.Into(_eigen.Vectors, dy, work);
        PackedTriangle.Unpack(vector, dx);
        if (!IsMinimum)
        {
            Blas.MultiplySymmetric(dx, View(_x), work);
            Blas.MultiplySymmetric(dy, View(_y), work, beta: 1);
            work.AddUpperToLower();
        }

        ReadOnlySpan<double> values = _eigen.Values, roots = _roots;
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                double square = IsMinimum ? (values[i] + values[j]) * (dx[i, j] - dy[i, j]) : work[i, j];
                work[i, j] = dx[i, j] + dy[i, j] - (square / (roots[i] + roots[j]));
            }
        }

        PackedTriangle.Pack(work, result);
    }

    void ILinearSystem.Precondition(AlignedArray vector, AlignedArray result) =>
        Vectors.Multiply(vector, _diagonal, result);

    private static AlignedArray Square(long order) => new(order * order);

    private MatrixView View(AlignedArray storage) => storage.AsMatrix(order, order);

    /// <summary>The multiple of the identity that stands for F' in the preconditioner.</summary>
    private double EstimateSlope()
    {
        new SeededRandom(1).FillGaussian(_dx);
        View(_dx).MirrorLower();
        map.Differentiate(View(_dx), View(_dy));
        return Math.Max(Vectors.Norm(_dy) / Vectors.Norm(_dx), 1e-4);
    }
}
