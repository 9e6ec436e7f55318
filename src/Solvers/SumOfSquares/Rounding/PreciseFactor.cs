using System.Numerics;

namespace NativeSdp;

/// <summary>
/// A factor of a Gram matrix in fixed point, refined past the precision of doubles: the residual is exact, and each
/// Gauss-Newton correction, solved in doubles, adds some digits.
/// </summary>
internal sealed class PreciseFactor : ILinearSystem
{
    private const int GuardBits = 64;
    private readonly GramBasis _basis;
    private readonly GramFactor _rough;
    private readonly Polynomial _target;
    private readonly int _shift;
    private GramOperator? _map;
    private double[] _inverseSquares = [];

    /// <summary>The rough factor has orthogonal columns, and belongs to 2^shift times the target.</summary>
    public PreciseFactor(GramBasis basis, Polynomial target, int shift, GramFactor rough)
    {
        (_basis, _target, _shift, _rough) = (basis, target, shift, rough);
        Rows = [.. Enumerable.Range(0, rough.Order)
            .Select(i => Array.ConvertAll(rough.Row(i).ToArray(), value => new BigInteger(Math.ScaleB(value, Bits))))];
    }

    /// <summary>The factor times 2^<see cref="Bits"/>.</summary>
    public BigInteger[][] Rows { get; }

    public int Bits { get; private set; } = GuardBits;

    /// <summary>The residual is below 2^-this.</summary>
    public int Accuracy { get; private set; }

    /// <summary>An entry of the Gram matrix times 4^<see cref="Bits"/>.</summary>
    public BigInteger Entry(int row, int column)
    {
        BigInteger sum = 0;
        for (int k = 0; k < _rough.Rank; k++)
        {
            sum += Rows[row][k] * Rows[column][k];
        }

        return sum;
    }

    /// <summary>False if the steps stop gaining digits, as they do at a singular solution.</summary>
    public bool TryRefine(int accuracy, SharedLimits limits)
    {
        using var control = new SolveControl(nameof(PreciseFactor), limits.For(new SolverOptions()), 1);
        using SolveControl.Claim claim = control.Begin(limits.Cancellation);
        RowBlock factor = _rough.Block, step = factor.In(new(factor.Span.Length));
        _map = new CoefficientOperator(_basis.Classes, balance: true, factor.Width, control.Workers);
        _inverseSquares = [.. Enumerable.Range(0, _rough.Rank)
            .Select(k => 1 / Enumerable.Range(0, factor.Rows).Sum(i => Math.Pow(factor.Row(i)[k], 2)))];
        var solver = new ConjugateGradient(factor.Span.Length, control);
        var residual = new AlignedArray(_map.Count);
        Add(step, accuracy + GuardBits - Bits, 0);
        for (int before = 0; (Accuracy = MeasureResidual(residual)) < accuracy; before = Accuracy)
        {
            if (Accuracy < before + 8 || limits.Interruption is not null)
            {
                return false;
            }

            _map.LoadAdjoint(residual);
            _map.MultiplyAdjoint(factor, factor.In(solver.RightSide));
            solver.Solve(this, step.Span, reduction: 1e-9, maxSteps: 2000);
            if (!Vectors.AreFinite(step.Span))
            {
                return false;
            }

            Add(step, 0, Bits - Accuracy);
        }

        return true;
    }

    void ILinearSystem.Multiply(AlignedArray vector, AlignedArray result) =>
        _map!.Curvature(_rough.Block, _rough.Block.In(vector), newton: false, _rough.Block.In(result));

    void ILinearSystem.Precondition(AlignedArray vector, AlignedArray result)
    {
        RowBlock from = _rough.Block.In(vector), to = _rough.Block.In(result);
        to.Span.Clear();
        for (int i = 0; i < to.Rows; i++)
        {
            Vectors.Multiply(from.Row(i)[.._rough.Rank], _inverseSquares, to.Row(i)[.._rough.Rank]);
        }

        _map!.SolveMass(to);
    }

    /// <summary>Gives the rows more bits, then adds the step times 2^shift.</summary>
    private void Add(RowBlock step, int moreBits, int shift)
    {
        Bits += moreBits;
        for (int i = 0; i < Rows.Length; i++)
        {
            for (int k = 0; k < _rough.Rank; k++)
            {
                Rows[i][k] =
                    (Rows[i][k] << moreBits) + (new BigInteger(Math.ScaleB(step.Row(i)[k], 60)) << (shift - 60));
            }
        }
    }

    /// <summary>Writes b - A(R R') times the power of 2 that brings it near 1, which it returns.</summary>
    private int MeasureResidual(Span<double> residual)
    {
        BigInteger[] misses = [.. _basis.Products.Select(
            product => (_target[product].Numerator << (_shift + (2 * Bits))) / _target[product].Denominator)];
        for (int i = 0; i < Rows.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                misses[_basis.Classes.Row(i)[j]] -= Entry(i, j) << (i == j ? 0 : 1);
            }
        }

        int length = (int)misses.Max(miss => miss.GetBitLength());
        for (int k = 0; k < misses.Length; k++)
        {
            residual[k] = _map!.Scales![k] * ((Rational)misses[k]).ToDouble(-length);
        }

        return Math.Min((2 * Bits) - length, Bits - (GuardBits / 2));
    }
}
