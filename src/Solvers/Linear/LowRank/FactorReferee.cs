namespace NativeSdp;

/// <summary>
/// Measures a factor on the caller's own data, at the places that the data and the diagonal touch, and keeps the best.
/// The shift that makes S semidefinite comes out of the spheres' multipliers, and so shows in the gap. Where a node has
/// no sphere, it shows in the dual residual too.
/// </summary>
internal sealed class FactorReferee
{
    private readonly FactorProblem _problem;
    private readonly FactorLagrangian _function;
    private readonly LinearData _data;
    private readonly ConicPoint _sample;
    private readonly int[] _places, _lows, _highs, _objectiveAt;
    private readonly double[] _bestY;
    private FactoredPoint _last, _best;
    private double _trace;

    public FactorReferee(SparseData data, FactorProblem problem, FactorLagrangian function, int mostWidth)
    {
        (_problem, _function, BlockLayout layout) = (problem, function, data.Layout);
        int[] diagonal = new int[layout.Nodes];
        for (int block = 0, node = 0; block < layout.Blocks.Length; block++)
        {
            for (int i = 0; i < layout.Blocks[block].Size; i++)
            {
                diagonal[node++] = layout.Place(block, i, i);
            }
        }

        _places = SparseData.Distinct([.. data.A.Indices, .. data.ObjectivePlaces, .. diagonal]);
        (_lows, _highs, _objectiveAt) =
            (new int[_places.Length], new int[_places.Length], SparseData.Locate(_places, data.ObjectivePlaces));
        for (int k = 0; k < _places.Length; k++)
        {
            (_lows[k], _highs[k]) = layout.NodesAt(_places[k]);
        }

        _data = new(data, data.A.WithIndices(_places.Length, SparseData.Locate(_places, data.A.Indices)), null);
        (_sample, _bestY, _last, _best) =
            (new(_places.Length, data.A.Rows, false), new double[data.A.Rows], new(layout), new(layout));
        _last.Reshape(mostWidth, _places);
        _best.Reshape(mostWidth, _places);
    }

    /// <summary>Those of the last point that was measured.</summary>
    public Residuals Residuals { get; private set; }

    /// <summary>Those of the best point.</summary>
    public Residuals BestResiduals { get; private set; }

    /// <summary>The error that a shift of 1 would add at the last point.</summary>
    public double ErrorPerShift { get; private set; }

    /// <summary>Room for a start, until the first point is measured.</summary>
    public FactoredPoint Spare => _last;

    public void Reset()
    {
        BestResiduals = Residuals.Unknown;
        for (int k = 0; k < _objectiveAt.Length; k++)
        {
            _data.C[_objectiveAt[k]] = _data.Source.Objective[k];
        }
    }

    /// <summary>
    /// Takes the point at which the function was last evaluated, and measures it as if S were semidefinite.
    /// </summary>
    public void Take(RowBlock point)
    {
        (NodeGraph graph, double loose) = (_problem.Graph, 0);
        _last.Reshape(point.Width, _places);
        for (int node = 0; node < graph.VertexOf.Length; node++)
        {
            int vertex = graph.VertexOf[node];
            Vectors.Scale(_problem.Scales[vertex], point.Row(vertex), _last.Row(node));
            loose += IsLoose(vertex) ? Math.Pow(_problem.Scales[vertex], -4) : 0;
        }

        _trace = Vectors.Dot(point.Span, point.Span);
        _last.Sample(_lows, _highs, _sample.X);
        Measure(0);
        double objectives = 1 + Math.Abs(Residuals.Objective) + Math.Abs(_data.DualObjective(_sample));
        ErrorPerShift =
            _problem.CostScale * Math.Max(_trace / objectives, Math.Sqrt(loose) / (1 + Vectors.Norm(_data.C)));
    }

    /// <summary>The status that the point earns, if any, given a bound below the eigenvalues of S.</summary>
    public SolveStatus? Judge(double leastEigenvalue, double tolerance)
    {
        Measure(Math.Max(0, -leastEigenvalue));
        SolveStatus? status = Residuals.Worst <= tolerance ? SolveStatus.Optimal : FindCertificate();
        bool isBetter = !(Residuals.Worst >= BestResiduals.Worst)
            && (double.IsFinite(Residuals.Worst) || double.IsNaN(BestResiduals.Worst));
        if (status is not null || isBetter)
        {
            _sample.S.Span.CopyTo(_last.Slack);
            Vectors.Scale(_data.Sign, _sample.Y, _bestY);
            (_best, _last, BestResiduals) = (_last, _best, Residuals);
        }

        return status;
    }

    /// <summary>Writes the best point, and returns the ranks of its matrix blocks, added up.</summary>
    public int? Write(LinearSolution destination)
    {
        destination.Store(_best);
        _bestY.CopyTo(destination.Y);
        return _best.CountRank(_last);
    }

    private bool IsLoose(int vertex) => vertex >= _problem.Graph.GroupStarts[_problem.Graph.Spheres];

    private void Measure(double shift)
    {
        _problem.Unscale(
            _function.SphereMultipliers, shift, _function.NextMultipliers, _function.NullWeight, _sample.Y);
        _data.C.Span.CopyTo(_sample.S);
        _data.A.AddTransposed(-1, _sample.Y, _sample.S);
        for (int k = 0; k < _places.Length && shift > 0; k++)
        {
            if (_lows[k] == _highs[k] && _problem.Graph.VertexOf[_lows[k]] is int vertex && IsLoose(vertex))
            {
                _sample.S[k] += _problem.CostScale * shift / Math.Pow(_problem.Scales[vertex], 2);
            }
        }

        for (int row = 0; row < _bestY.Length; row++)
        {
            _sample.Y[row] = _data.Source.SlackSign(row) * _sample.Y[row] > 0 ? 0 : _sample.Y[row];
        }

        Residuals = _data.Measure(_sample);
    }

    /// <summary>The tests of <see cref="Referee"/>, relative to the size that the scaling gives X and S.</summary>
    private SolveStatus? FindCertificate()
    {
        double size = Math.Pow(Vectors.MaxMagnitude(_problem.Scales), 2), fall = -_data.Sign * Residuals.Objective;
        double terms = 0;
        for (int row = 0; row < _bestY.Length; row++)
        {
            terms += Math.Abs(_data.B[row] * _sample.Y[row]);
        }

        if (Referee.IsRay(_data.DualObjective(_sample), size * _data.DualViolation(_sample, 0), terms))
        {
            _last.Factor.Clear();
            Residuals = _data.NormalizeCertificate(_sample, SolveStatus.PrimalInfeasible);
            return SolveStatus.PrimalInfeasible;
        }

        double violation = _function.Violation + Vectors.Norm(_problem.B) + Math.Sqrt(_problem.Graph.Spheres)
            + (_function.NullGap / _function.NullWeight);
        if (Referee.IsRay(fall / _problem.CostScale, violation, _trace))
        {
            Vectors.Scale(1 / Math.Sqrt(fall), _last.Factor);
            Residuals = _data.NormalizeCertificate(_sample, SolveStatus.DualInfeasible);
            return SolveStatus.DualInfeasible;
        }

        return null;
    }
}
