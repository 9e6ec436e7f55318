using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// Brackets the least eigenvalue of an operator by the Lanczos recurrence, with three vectors of memory. The least Ritz
/// value is above it. For the bound below, the recurrence's orthonormal polynomials give the most weight, 1 / Σ
/// p_j(x)², that the start vector can have on eigenvalues up to an x below all Ritz values. A random start has a weight
/// under Risk² / n on a given eigenvector with a probability of about Risk.
/// </summary>
internal sealed class LeastEigenvalue(int order)
{
    public const int MostVectors = 4;
    private const int MostSteps = 100_000;
    private const double Risk = 1e-6;
    private readonly double[] _diagonal = new double[StepsFor(order)], _beside = new double[StepsFor(order)];
    private readonly double[] _pivots = new double[StepsFor(order)];
    private readonly AlignedArray _ritzVectors = new(MostVectors * StepsFor(order));
    private AlignedArray _previous = new(order), _current = new(order), _next = new(order);
    private double _size;
    private ulong _seed;

    public int Steps { get; private set; }

    public double Lower { get; private set; }

    public double Upper { get; private set; }

    public static long Bytes(long order) => sizeof(double) * ((3 * order) + ((3 + MostVectors) * StepsFor(order)));

    public void Reset() => _seed = 0;

    /// <summary>Runs until the eigenvalue is above the goal, or is below it and known roughly.</summary>
    public void Bracket(ISymmetricOperator matrix, double goal, long mostSteps, SolveControl control)
    {
        (_seed, _size, mostSteps) = (_seed + 1, 0, Math.Min(mostSteps, _diagonal.Length));
        Restart();
        double earlier = double.PositiveInfinity;
        for ((Steps, int nextLook) = (0, 12); ;)
        {
            Step(matrix, Steps++);
            _size = Math.Max(_size, Math.Abs(_diagonal[Steps - 1]) + (2 * _beside[Steps - 1]));
            bool isLast = Steps >= mostSteps || !(_beside[Steps - 1] > 1e-15 * _size)
                || (Steps % 16 == 0 && control.Interruption is not null);
            if (isLast || Steps == nextLook)
            {
                bool isAbove = IsExcluded(goal);
                Upper = isAbove || isLast || CountBelow(goal) > 0 ? RitzValue(0) : double.PositiveInfinity;
                if (isAbove || isLast || (Upper < goal && earlier < 0.8 * Upper))
                {
                    Lower = LowerBound();
                    return;
                }

                (earlier, nextLook) = (Upper, Steps + Math.Max(8, Steps / (Upper < goal ? 3 : 12)));
            }
        }
    }

    /// <summary>
    /// Writes Ritz vectors of distinct values below a threshold, by running the last recurrence again. Returns how
    /// many.
    /// </summary>
    public int WriteVectors(ISymmetricOperator matrix, double threshold, MatrixView vectors)
    {
        int count = 0;
        MatrixView coefficients = _ritzVectors.AsMatrix(Steps, MostVectors);
        for ((int index, int below, double last) = (0, CountBelow(threshold), double.NegativeInfinity);
            index < Math.Min(below, 4 * MostVectors) && count < vectors.Columns; index++)
        {
            // Lost orthogonality repeats the values that have converged.
            if (RitzValue(index) is double value && value - last > 1e-3 * Math.Abs(value))
            {
                InverseIteration(last = value, coefficients.Column(count++));
            }
        }

        vectors.Clear();
        Restart();
        for (int step = 0; step < Steps && count > 0; Step(matrix, step++))
        {
            for (int k = 0; k < count; k++)
            {
                Vectors.AddScaled(coefficients[step, k], _current, vectors.Column(k));
            }
        }

        return count;
    }

    private static int StepsFor(long order) => (int)Math.Min(MostSteps, 200 + (40 * order));

    private void Restart()
    {
        new SeededRandom(_seed).FillGaussian(_current);
        Vectors.Scale(1 / Vectors.Norm(_current), _current);
    }

    private void Step(ISymmetricOperator matrix, int step)
    {
        matrix.Apply(_current.AsMatrix(order, 1), _next.AsMatrix(order, 1));
        if (step > 0)
        {
            Vectors.AddScaled(-_beside[step - 1], _previous, _next);
        }

        Vectors.AddScaled(-(_diagonal[step] = Vectors.Dot(_current, _next)), _current, _next);
        Vectors.Scale(1 / (_beside[step] = Vectors.Norm(_next)), _next);
        (_previous, _current, _next) = (_current, _next, _previous);
    }

    /// <summary>Factors the tridiagonal matrix less x, and counts the negative pivots.</summary>
    [MethodImpl(Vectors.Hot)]
    private int CountBelow(double x)
    {
        (int count, double carry) = (0, 0);
        for (int j = 0; j < Steps; j++)
        {
            double pivot = _diagonal[j] - x - carry;
            _pivots[j] = pivot = Math.Abs(pivot) < 1e-150 ? -1e-150 : pivot;
            (count, carry) = (pivot < 0 ? count + 1 : count, _beside[j] * _beside[j] / pivot);
        }

        return count;
    }

    /// <summary>
    /// Whether no eigenvalue lies below x. The ratio of p_(j+1) to p_j is the pivot over the entry beside it.
    /// </summary>
    private bool IsExcluded(double x)
    {
        (double sum, double value, double enough) = (1, 1, order / (Risk * Risk));
        for (int j = CountBelow(x) == 0 ? 0 : Steps; j < Steps && sum < enough; j++)
        {
            value *= _pivots[j] / _beside[j];
            sum += value * value;
        }

        return sum >= enough;
    }

    private double RitzValue(int index)
    {
        (double low, double high) = (-2 * _size, 2 * _size);
        while (high - low > (1e-15 * _size) + (1e-7 * Math.Abs(low)))
        {
            double middle = (low + high) / 2;
            (low, high) = CountBelow(middle) > index ? (low, middle) : (middle, high);
        }

        return low;
    }

    private double LowerBound()
    {
        (double near, double far) = (0, (1e-15 * _size) + 1e-300);
        for (; !IsExcluded(Upper - far) && double.IsFinite(far); far *= 4)
        {
            near = far;
        }

        for (int halving = 0; halving < 12; halving++)
        {
            double middle = (near + far) / 2;
            (near, far) = IsExcluded(Upper - middle) ? (near, middle) : (middle, far);
        }

        return Upper - far;
    }

    private void InverseIteration(double value, Span<double> x)
    {
        CountBelow(value);
        new SeededRandom(1).FillGaussian(x);
        for (int pass = 0; pass < 3; pass++)
        {
            for (int j = 1; j < x.Length; j++)
            {
                x[j] -= _beside[j - 1] / _pivots[j - 1] * x[j - 1];
            }

            for (int j = x.Length - 1; j >= 0; j--)
            {
                x[j] = (x[j] - (j + 1 < x.Length ? _beside[j] * x[j + 1] : 0)) / _pivots[j];
            }

            Vectors.Scale(1 / Vectors.Norm(x), x);
        }
    }
}
