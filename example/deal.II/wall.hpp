#pragma once

// A deterministic deal.II code, which knows nothing of HiSchur. It solves -div(k grad u) = q in the
// unit square, with u = 300 on the left side and u = 350 on the right. Its mesh has hanging nodes.

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/vector_tools_boundary.h>

struct Wall {
  Wall() {
    dealii::GridGenerator::hyper_cube(mesh, 0, 1, true);
    mesh.refine_global(3);
    for (const double radius : {0.6, 0.3}) {
      for (const auto& cell : mesh.active_cell_iterators()) {
        if (cell->center().norm() < radius) cell->set_refine_flag();
      }
      mesh.execute_coarsening_and_refinement();
    }
    dofs.distribute_dofs(element);
    dealii::DoFTools::make_hanging_node_constraints(dofs, constraints);
    for (const unsigned side : {0, 1}) {
      dealii::VectorTools::interpolate_boundary_values(
          dofs, side, dealii::Functions::ConstantFunction<2>(300 + 50 * side), constraints);
    }
    constraints.close();
    dealii::DynamicSparsityPattern couplings(dofs.n_dofs());
    dealii::DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
    pattern.copy_from(couplings);
    matrix.reinit(pattern);
  }

  // k has a value for each cell.
  void assemble(const double* k, double q) {
    matrix = 0;
    load.reinit(dofs.n_dofs());
    dealii::FEValues<2> values(
        element, dealii::QGauss<2>(2),
        dealii::update_values | dealii::update_gradients | dealii::update_JxW_values);
    std::vector<dealii::types::global_dof_index> rows(4);
    for (const auto& cell : dofs.active_cell_iterators()) {
      values.reinit(cell);
      dealii::FullMatrix<double> K(4, 4);
      dealii::Vector<double> f(4);
      for (const unsigned p : values.quadrature_point_indices()) {
        for (const unsigned i : values.dof_indices()) {
          for (const unsigned j : values.dof_indices())
            K(i, j) += k[cell->active_cell_index()] * values.shape_grad(i, p) *
                       values.shape_grad(j, p) * values.JxW(p);
          f(i) += q * values.shape_value(i, p) * values.JxW(p);
        }
      }
      cell->get_dof_indices(rows);
      constraints.distribute_local_to_global(K, f, rows, matrix, load);
    }
  }

  dealii::Vector<double> solve() const {
    dealii::Vector<double> u = load;
    dealii::SparseDirectUMFPACK().solve(matrix, u);
    constraints.distribute(u);
    return u;
  }

  dealii::Triangulation<2> mesh;
  dealii::FE_Q<2> element{1};
  dealii::DoFHandler<2> dofs{mesh};
  dealii::AffineConstraints<double> constraints;
  dealii::SparsityPattern pattern;
  dealii::SparseMatrix<double> matrix;
  dealii::Vector<double> load;
};
