import express from 'express';
import { Router, named } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { addFeedback } from '../controllers/feedback';

export const feedbackRouter = Router().post(
  '/',
  named('addFeedback'),
  operation({ summary: 'Send feedback', tags: ['feedback'] }),
  express.urlencoded(),
  addFeedback,
);
