namespace NativeSdp;

/// <summary>
/// One predictor-corrector step after another, from a point inside the cones that need not be feasible.
/// </summary>
internal sealed class PathFollowing
{
    private const double ColdSize = 1000;
    private readonly BoundRows _problem;
    private readonly ConeBarrier[] _cones;
    private readonly Range[] _freeRanges;
    private readonly SchurSystem _system;
    private readonly ConicPoint _step;
    private readonly AlignedArray _primalResidual, _dualResidual, _rowWork, _rowChange, _miss, _entryWork, _response;
    private readonly int _degree;
    private bool _isDualFeasible;

    public PathFollowing(BoundRows problem)
    {
        _problem = problem;
        (BlockLayout layout, SparseMatrix columns, int rows) = (problem.Layout, problem.A.Transpose(), problem.A.Rows);
        var scratch = new MatrixScratch(layout.LargestOrder, rows);
        double[] image = new double[rows];
        List<ConeBarrier> cones = [];
        List<Range> free = [];
        for (int block = 0; block < layout.Blocks.Length; block++)
        {
            (Range range, int size) = (layout.RangeOf(block), layout.Blocks[block].Size);
            switch (layout.Blocks[block].Kind)
            {
                case ConeKind.Free:
                    free.Add(range);
                    break;
                case ConeKind.Psd when size > 1:
                    cones.Add(new MatrixBarrier(range, size, columns, scratch));
                    break;
                case ConeKind.SecondOrder when size > 1:
                    cones.Add(new SecondOrderBarrier(range, size, columns, image));
                    break;
                default:
                    cones.Add(new OrthantBarrier(range, size, columns));
                    break;
            }
        }

        (_cones, _freeRanges, _degree) = ([.. cones], [.. free], Math.Max(1, cones.Sum(cone => cone.Degree)));
        _system = new(columns, layout.FreePlaces());
        (Point, _step) = (new(layout.Dimension, rows, false), new(layout.Dimension, rows, false));
        (_primalResidual, _rowWork, _rowChange, _miss) = (new(rows), new(rows), new(rows), new(rows));
        (_dualResidual, _entryWork, _response) = (new(layout.Dimension), new(layout.Dimension), new(layout.Dimension));
    }

    public ConicPoint Point { get; }

    /// <summary>The lengths of the last primal and dual steps.</summary>
    public (double Primal, double Dual) Lengths { get; private set; }

    private double Mu => Vectors.Dot(Point.X, Point.S) / _degree;

    /// <summary>Multiples of the identity that are large beside the scaled data. Too large costs little.</summary>
    public void Start()
    {
        Point.Clear();
        _ = TryShift(ColdSize * Math.Max(1, Vectors.MaxMagnitude(_problem.B)), ColdSize);
    }

    /// <summary>
    /// Moves the point that is there inside the cones, by the root of its error. False if it is too poor to be of use.
    /// </summary>
    public bool TryStartWarm()
    {
        _isDualFeasible = false;
        ComputeResiduals();
        (double x, double s) = (Vectors.Norm(Point.X) + 1e-3, Vectors.Norm(Point.S) + 1e-3);
        double error = Vectors.Norm(_primalResidual) + Vectors.Norm(_dualResidual)
            + (Math.Abs(Vectors.Dot(Point.X, Point.S)) / (x * s));
        double share = Math.Sqrt(Math.Max(error, 1e-14) / _degree);
        return error < 0.1 && TryShift(share * x, share * s);
    }

    /// <summary>False when rounding errors allow no more progress.</summary>
    /// <param name="enoughGap">The share of the present gap that would do. Less only spoils the conditioning.</param>
    public bool TryAdvance(double enoughGap)
    {
        ComputeResiduals();
        if (!TryFactor())
        {
            return false;
        }

        FindDirection(new(0, Corrects: false));
        double target = ChooseTarget(out double reach);
        foreach (ConeBarrier cone in _cones)
        {
            cone.Remember(_step.X[cone.Range], _step.S[cone.Range]);
        }

        // Without an interior, y grows as μ over the primal residual. So that falls no faster than μ, until the end.
        double least = Math.Min(1, enoughGap) * Mu;
        Vectors.Scale(target > least ? 1 - Math.Min(1, target / Mu) : 1, _primalResidual);
        target = Math.Max(target, least);
        FindDirection(new(target, Corrects: true));
        RefineDirection();
        return _step.IsFinite() && TryMove(shareToBoundary: 0.9 + (0.09 * reach));
    }

    /// <summary>
    /// Removes the primal residual that an ill-conditioned M leaves, by a step in X alone for S + δI. A larger δ
    /// conditions the system better, and a smaller one keeps the step inside the cones.
    /// </summary>
    public void Polish()
    {
        double least = Mu / (Vectors.Norm(Point.X) + 1e-300);
        for (double lift = 1e6; lift > 10 && !TryPolish(lift * least); lift /= 30)
        {
        }

        _ = TryTake(primal: false, Point.S);
    }

    /// <summary>The ranks of the matrix blocks at the last point.</summary>
    public int? Rank()
    {
        // At the limit of precision μ may round to below zero.
        double square = Mu * Vectors.Norm(Point.X) / Vectors.Norm(Point.S);
        (int? rank, double floor) = (null, square > 0 ? Math.Sqrt(square) : 0);
        for (int block = 0, index = 0; block < _problem.Layout.Blocks.Length; block++)
        {
            ConeKind kind = _problem.Layout.Blocks[block].Kind;
            ConeBarrier? cone = kind == ConeKind.Free ? null : _cones[index++];
            if (kind == ConeKind.Psd)
            {
                rank = (rank ?? 0)
                    + (cone is MatrixBarrier matrix ? matrix.Rank(floor) : Point.X[cone!.Range][0] > floor ? 1 : 0);
            }
        }

        return rank;
    }

    private bool TryShift(double primal, double dual)
    {
        _system.Reset();
        (_isDualFeasible, Lengths) = (false, (0, 0));
        WriteIdentity(_entryWork);
        Vectors.AddScaled(primal, _entryWork, Point.X);
        Vectors.AddScaled(dual, _entryWork, Point.S);
        foreach (Range range in _freeRanges)
        {
            Point.S[range].Clear();
        }

        return TryTake(primal: true, Point.X) && TryTake(primal: false, Point.S);
    }

    private bool TryPolish(double delta)
    {
        WriteIdentity(_entryWork);
        Vectors.Combine(1, Point.S, delta, _entryWork, _entryWork);
        _system.Reset();
        if (!TryTake(primal: false, _entryWork) || !TryFactor())
        {
            return false;
        }

        Point.X.Span.CopyTo(_step.X);
        for (int round = 0; round < 4; round++)
        {
            _problem.A.Multiply(_step.X, _rowWork);
            Vectors.Combine(1, _problem.B, -1, _rowWork, _rowWork);
            Correct();
            Vectors.AddScaled(1, _response, _step.X);
        }

        bool isInside = Vectors.AreFinite(_step.X) && TryTake(primal: true, _step.X);
        (isInside ? _step.X : Point.X).Span.CopyTo(Point.X);
        return TryTake(primal: true, Point.X) && isInside;
    }

    private void WriteIdentity(AlignedArray point)
    {
        point.Span.Clear();
        foreach (ConeBarrier cone in _cones)
        {
            cone.SetIdentity(1, point[cone.Range]);
        }
    }

    private bool TryFactor()
    {
        _system.Matrix.Clear();
        foreach (ConeBarrier cone in _cones)
        {
            cone.AddSchur(_system.Matrix);
        }

        return _system.TryFactor();
    }

    /// <summary>Turns a miss in the rows' work array into dy, with ds in the entries' and dx in the response.</summary>
    private void Correct()
    {
        _response.Span.Clear();
        _system.Solve(_rowWork, default, _response);
        _entryWork.Span.Clear();
        _problem.A.AddTransposed(-1, _rowWork, _entryWork);
        Respond(_entryWork, null, forRows: false, _response);
    }

    private void ComputeResiduals()
    {
        _problem.A.Multiply(Point.X, _primalResidual);
        Vectors.Combine(1, _problem.B, -1, _primalResidual, _primalResidual);
        Vectors.Combine(1, _problem.C, -1, Point.S, _dualResidual);
        _problem.A.AddTransposed(-1, Point.Y, _dualResidual);

        // After a full dual step the residual is rounding error, which is not worth a product.
        if (_isDualFeasible && Vectors.Norm(_dualResidual) < 1e-13 && _freeRanges.Length == 0)
        {
            _dualResidual.Span.Clear();
        }
    }

    /// <summary>With ds = rd - A'dy and dx = h - H ds, A dx = rp is M dy = rp - A (h - H rd).</summary>
    private void FindDirection(Aim aim)
    {
        _step.X.Span.Clear();
        Respond(_dualResidual, aim, forRows: true, _step.X);
        _problem.A.Multiply(_step.X, _step.Y);
        Vectors.Combine(1, _primalResidual, -1, _step.Y, _step.Y);
        _system.Solve(_step.Y, _dualResidual, _step.X);
        _dualResidual.Span.CopyTo(_step.S);
        _problem.A.AddTransposed(-1, _step.Y, _step.S);
        Respond(_step.S, aim, forRows: false, _step.X);
    }

    /// <summary>Iterative refinement of A dx = rp, which an ill-conditioned M spoils.</summary>
    private void RefineDirection()
    {
        double goal = Math.Max(0.05 * Vectors.Norm(_primalResidual), Math.Min(1e-11, 0.1 * Mu));
        double miss = MeasureMiss();
        for (int round = 0; round < 4 && miss > goal; round++)
        {
            _miss.Span.CopyTo(_rowWork);
            Correct();

            // The share of the correction that leaves the least miss, so that a spoilt factor does no harm.
            _problem.A.Multiply(_response, _rowChange);
            double share = Vectors.Dot(_rowChange, _miss) / (Vectors.Dot(_rowChange, _rowChange) + 1e-300);
            Vectors.AddScaled(share, _response, _step.X);
            Vectors.AddScaled(share, _rowWork, _step.Y);
            Vectors.AddScaled(share, _entryWork, _step.S);
            (double before, miss) = (miss, MeasureMiss());
            if (!(miss < 0.7 * before))
            {
                break;
            }
        }

        if (miss > 100 * goal)
        {
            _system.Distrust();
        }

        foreach (Range range in _freeRanges)
        {
            _step.S[range].Clear();
        }
    }

    private double MeasureMiss()
    {
        _problem.A.Multiply(_step.X, _miss);
        Vectors.Combine(1, _primalResidual, -1, _miss, _miss);
        return Vectors.Norm(_miss);
    }

    private void Respond(AlignedArray ds, Aim? aim, bool forRows, AlignedArray dx)
    {
        foreach (ConeBarrier cone in _cones)
        {
            cone.Respond(ds[cone.Range], aim, forRows, dx[cone.Range]);
        }
    }

    /// <summary>
    /// Mehrotra's rule, with the exponent of Toh, Todd and Tütüncü, which is lower after a short predictor.
    /// </summary>
    private double ChooseTarget(out double reach)
    {
        double primal = 0.98 * LongestStep(true, _step.X, 1 / 0.98);
        double dual = 0.98 * LongestStep(false, _step.S, 1 / 0.98);
        double gap = Vectors.Dot(Point.X, Point.S), predicted = 0;
        foreach (ConeBarrier cone in _cones)
        {
            Span<double> x = Point.X[cone.Range], s = Point.S[cone.Range];
            Span<double> dx = _step.X[cone.Range], ds = _step.S[cone.Range];
            predicted += (primal * Vectors.Dot(dx, s)) + (dual * Vectors.Dot(x, ds))
                + (primal * dual * Vectors.Dot(dx, ds));
        }

        reach = Math.Min(primal, dual);
        return gap > 0 ? Mu * Math.Pow(Math.Clamp(1 + (predicted / gap), 0, 1), Math.Max(1, 3 * reach * reach)) : 0;
    }

    private double LongestStep(bool primal, AlignedArray direction, double most)
    {
        foreach (ConeBarrier cone in _cones)
        {
            most = most > 0 ? cone.LongestStep(primal, direction[cone.Range], most) : 0;
        }

        return most;
    }

    private bool TryMove(double shareToBoundary)
    {
        double primal = shareToBoundary * LongestStep(true, _step.X, 1 / shareToBoundary);
        double dual = shareToBoundary * LongestStep(false, _step.S, 1 / shareToBoundary);
        Lengths = (Backtrack(true, Point.X, _step.X, primal), Backtrack(false, Point.S, _step.S, dual));
        Vectors.AddScaled(Lengths.Dual, _step.Y, Point.Y);
        _isDualFeasible |= Lengths.Dual > 1 - 1e-12;
        return Lengths.Primal > 0 && Lengths.Dual > 0;
    }

    private double Backtrack(bool primal, AlignedArray point, AlignedArray direction, double length)
    {
        for (int attempt = 0; attempt < 12; attempt++, length *= attempt < 3 ? 0.9 : 0.5)
        {
            Vectors.Combine(1, point, length, direction, _entryWork);
            if (TryTake(primal, _entryWork))
            {
                _entryWork.Span.CopyTo(point);
                return length;
            }
        }

        return 0;
    }

    private bool TryTake(bool primal, AlignedArray point)
    {
        foreach (ConeBarrier cone in _cones)
        {
            if (!(primal ? cone.TrySetPrimal(point[cone.Range]) : cone.TrySetDual(point[cone.Range])))
            {
                return false;
            }
        }

        return true;
    }
}
