using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// Half of ⟨C, X⟩ + ρ |R'N|² - y'(A X - b) + σ |A X - b|² / 2 as a function of R on the spheres, for X = R R' and the
/// null vectors N. Its gradient is S R, for the dual slack S of the multipliers that fit R best.
/// As an operator it is S.
/// </summary>
internal sealed class FactorLagrangian : ISymmetricOperator
{
    private readonly FactorProblem _problem;
    private readonly NodeGraph _graph;
    private readonly SparseMatrix _slack;
    private readonly double[] _slackValues, _changeValues, _pairWork, _rowWork, _normals;
    private readonly AlignedArray _nullWork;

    public FactorLagrangian(FactorProblem problem, int mostWidth, Workers workers)
    {
        (_problem, _graph, Kernels) = (problem, problem.Graph, new(problem.Graph, workers));
        int rows = problem.B.Length, entries = _graph.Neighbours.Length;
        (_slackValues, _changeValues, _pairWork) =
            (new double[entries], new double[rows > 0 ? entries : 0], new double[problem.C.Length]);
        (Multipliers, NextMultipliers, _rowWork) = (new double[rows], new double[rows], new double[rows]);
        (SphereMultipliers, _normals) = (new double[_graph.Spheres], new double[_graph.Spheres]);
        _slack = new(_graph.Vertices, _graph.Starts, _graph.Neighbours, _slackValues);
        _nullWork = new((long)mostWidth * problem.NullVectors.Columns);
    }

    public int Order => _graph.Vertices;

    public FactorKernels Kernels { get; }

    /// <summary>y.</summary>
    public double[] Multipliers { get; }

    /// <summary>y - σ (A X - b) at the last point.</summary>
    public double[] NextMultipliers { get; }

    public double[] SphereMultipliers { get; }

    /// <summary>σ.</summary>
    public double Penalty { get; set; }

    /// <summary>ρ.</summary>
    public double NullWeight { get; set; }

    /// <summary>|A X - b| at the last point.</summary>
    public double Violation { get; private set; }

    /// <summary>ρ |R'N|² at the last point, which is the null rows' share of the gap.</summary>
    public double NullGap { get; private set; }

    /// <summary>The multiplications in a product with the Hessian, for each column of R.</summary>
    public double ProductCost =>
        (6.0 * Order) + _slackValues.Length + (_rowWork.Length > 0 ? 3.0 * _slackValues.Length : 0);

    /// <summary>Moves to a point, and returns the value there.</summary>
    public double Evaluate(RowBlock r, RowBlock gradient)
    {
        double value = 0;
        if (_rowWork.Length > 0)
        {
            ApplyRows(r, r);
            Vectors.AddScaled(-1, _problem.B, _rowWork);
            Vectors.Combine(1, Multipliers, -Penalty, _rowWork, NextMultipliers);
            Violation = Vectors.Norm(_rowWork);
            value = Vectors.Dot(NextMultipliers, _problem.B) - (Penalty * Violation * Violation / 2);
        }

        _problem.C.CopyTo(_pairWork, 0);
        _problem.A.AddTransposed(-1, NextMultipliers, _pairWork);
        Spread(_slackValues);
        bool keeps = AddNullTerm(r, keeps: false, gradient);
        Span<double> images = _nullWork[..(r.Width * _problem.NullVectors.Columns)];
        NullGap = NullWeight * Vectors.Dot(images, images);
        value += Kernels.Multiply(_slackValues, r, keeps, r, SphereMultipliers, gradient);
        for (int sphere = 0, vertex = 0; sphere < _graph.Spheres; sphere++)
        {
            value += SphereMultipliers[sphere];
            for (; vertex < _graph.GroupStarts[sphere + 1]; vertex++)
            {
                _slackValues[_graph.Starts[vertex]] -= SphereMultipliers[sphere];
            }
        }

        return value / 2;
    }

    /// <summary>The Hessian at the last point R times v: P (S v + σ A'A (R v' + v R') R). Returns v · that.</summary>
    public double MultiplyHessian(RowBlock r, RowBlock v, RowBlock product)
    {
        if (_rowWork.Length > 0)
        {
            ApplyRows(r, v);
            Array.Clear(_pairWork);
            _problem.A.AddTransposed(2 * Penalty, _rowWork, _pairWork);
            Spread(_changeValues);
            Kernels.Multiply(_changeValues, r, keeps: false, r, [], product);
        }

        return Kernels.Multiply(_slackValues, v, AddNullTerm(v, _rowWork.Length > 0, product), r, _normals, product);
    }

    public void Apply(MatrixView block, MatrixView result)
    {
        for (int j = 0; j < block.Columns; j++)
        {
            _slack.Multiply(block.Column(j), result.Column(j));
            for (int k = 0; k < _problem.NullVectors.Columns; k++)
            {
                Span<double> direction = _problem.NullVectors.Column(k);
                Vectors.AddScaled(NullWeight * Vectors.Dot(direction, block.Column(j)), direction, result.Column(j));
            }
        }
    }

    /// <summary>
    /// The inverse of about the Hessian's diagonal. It is even within a sphere, so that it keeps tangents tangent.
    /// </summary>
    [MethodImpl(Vectors.Hot)]
    public void WritePreconditioner(RowBlock r, double[] weights)
    {
        Array.Clear(weights);
        if (_rowWork.Length > 0)
        {
            AddPenaltyDiagonal(r, weights);
        }

        double mean = 0;
        for (int vertex = 0; vertex < weights.Length; vertex++)
        {
            mean += (weights[vertex] += Math.Abs(_slackValues[_graph.Starts[vertex]])) / weights.Length;
        }

        int[] groups = _graph.GroupStarts;
        for (int group = 0; group < groups.Length - 1; group++)
        {
            double sum = 0, size = groups[group + 1] - groups[group];
            for (int vertex = groups[group]; vertex < groups[group + 1]; vertex++)
            {
                sum += weights[vertex];
            }

            for (int vertex = groups[group]; vertex < groups[group + 1]; vertex++)
            {
                weights[vertex] = 1 / ((sum / size) + (0.05 * mean) + 1e-10);
            }
        }
    }

    private void AddPenaltyDiagonal(RowBlock r, double[] weights)
    {
        Kernels.Sample(r, r, _pairWork.AsSpan(0, Order));
        for (int row = 0; row < _rowWork.Length; row++)
        {
            ReadOnlySpan<int> pairs = _problem.A.IndicesOf(row);
            Span<double> values = _problem.A.ValuesOf(row);
            for (int k = 0; k < pairs.Length; k++)
            {
                (int i, int j) = (_graph.Firsts[pairs[k]], _graph.Seconds[pairs[k]]);
                double weight = 0.25 * Penalty * values[k] * values[k];
                weights[i] += weight * _pairWork[j];
                weights[j] += weight * _pairWork[i];
            }
        }
    }

    private void ApplyRows(RowBlock r, RowBlock v)
    {
        Kernels.Sample(r, v, _pairWork.AsSpan(0, _problem.A.Columns));
        _problem.A.Multiply(_pairWork, _rowWork);
    }

    /// <summary>Turns the coefficients of the pairs into a symmetric matrix.</summary>
    [MethodImpl(Vectors.Hot)]
    private void Spread(double[] values)
    {
        (int[] pairOf, double[] coefficients, int order) = (_graph.PairOf, _pairWork, Order);
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = pairOf[k] < order ? coefficients[pairOf[k]] : coefficients[pairOf[k]] / 2;
        }
    }

    /// <summary>Adds ρ N N' v to the result, if that holds anything yet. Returns whether it does now.</summary>
    private bool AddNullTerm(RowBlock v, bool keeps, RowBlock result)
    {
        MatrixView vectors = _problem.NullVectors, images = _nullWork.AsMatrix(v.Width, vectors.Columns);
        if (vectors.Columns > 0)
        {
            Blas.Multiply(v.Transposed, vectors, images);
            Blas.Multiply(images, vectors, result.Transposed, transposeB: true, alpha: NullWeight, beta: keeps ? 1 : 0);
        }

        return keeps || vectors.Columns > 0;
    }
}
